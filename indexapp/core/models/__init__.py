from indexapp.core.models.audit import AuditEvent, AuditLink
from indexapp.core.models.instance import Instance
from indexapp.core.models.job import Job, Queue
from indexapp.core.models.submission import Submission

__all__ = ["AuditEvent", "AuditLink", "Instance", "Job", "Queue", "Submission"]
