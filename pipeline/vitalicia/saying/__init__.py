"""All that the product says, in English and in Spanish: a `Message`, the `Doubt` that is one, and their wordings."""
