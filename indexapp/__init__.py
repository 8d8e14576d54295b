"""The web application: a Django project with one app per subject."""
