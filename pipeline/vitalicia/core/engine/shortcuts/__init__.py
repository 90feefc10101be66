"""Quicker ways to the plain kernel's figures. Each accepts some streams, and declines the rest."""
