"""The CMS envelope of signed objects."""
