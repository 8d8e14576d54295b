from django.urls import path

from indexapp.desk import audit, home, jobs

urlpatterns = [
    path("", home.home, name="home"),
    path("audit/", audit.audit_log, name="audit"),
    path("jobs/", jobs.jobs, name="jobs"),
    path("jobs/activity/", jobs.activity, name="activity"),
    path("jobs/<int:pk>/", jobs.job, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
]
