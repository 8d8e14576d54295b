from indexapp.core.models.audit import AuditEvent
from indexapp.core.models.instance import Instance
from indexapp.core.models.job import Job, Queue

__all__ = ["AuditEvent", "Instance", "Job", "Queue"]
