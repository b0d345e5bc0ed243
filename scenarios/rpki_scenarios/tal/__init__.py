"""Trust anchor locators: their form, their URIs, and the certificate that they lead to."""
