from django import forms


class DateField(forms.DateField):
    """The browser's own date picker. Only YYYY-MM-DD is read, so day and month cannot change places."""

    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]
