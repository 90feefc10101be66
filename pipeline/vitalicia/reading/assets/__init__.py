"""The files of an immunisation: bonds, and the payments that they are to match."""
