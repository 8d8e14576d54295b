from indexapp.core.jobs import JobContext, handler
from indexapp.distribution import mail


@handler(mail.MAIL_JOB)
def send_announcements(job: JobContext) -> dict[str, int]:
    return mail.send_waiting()
