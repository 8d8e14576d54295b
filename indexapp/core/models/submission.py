from django.db import models


class Submission(models.Model):
    """A form or an API call that has changed something. It holds nothing readable of the request or the answer."""

    id = models.CharField(max_length=64, primary_key=True, help_text="A keyed digest of what identifies it.")
    content = models.CharField(max_length=64, help_text="A keyed digest of its address and body.")
    at = models.DateTimeField()
    expires_at = models.DateTimeField(db_index=True)
    outcome = models.BinaryField(null=True, help_text="Encrypted with a key that only the same request gives.")
    outcome_expires_at = models.DateTimeField(null=True, db_index=True)

    def __str__(self) -> str:
        return f"Submission of {self.at:%Y-%m-%d %H:%M:%S}"
