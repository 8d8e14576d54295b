from django.urls import path

from indexapp.distribution import api
from indexapp.distribution.layouts.constituents import FORMATS
from indexapp.distribution.views import drafts, files, logs, portal

urlpatterns = [
    path("portal/", portal.portal, name="portal"),
    path("portal/files/", files.files, name="files"),
    path("portal/files/<int:pk>/", files.trace, name="file-trace"),
    path("portal/dates/", files.by_date, name="files-by-date"),
    path("portal/announcements/", portal.announcements, name="announcements"),
    path("portal/drafts/", drafts.drafts, name="announcement-drafts"),
    path("portal/drafts/new/", drafts.write, name="announcement-write"),
    path("portal/drafts/<int:pk>/", drafts.draft, name="announcement-draft"),
    *(
        path(f"portal/drafts/<int:pk>/{step}/", drafts.decide, {"step": step}, name=f"announcement-{step}")
        for step in ("approve", "reject", "withdraw")
    ),
    path("people/downloads/", logs.downloads, name="downloads"),
    path("people/emails/", logs.emails, name="emails"),
    path("people/emails/again/", logs.send_again, name="emails-again"),
    path("api/v1/announcements/", api.AnnouncementList.as_view(), name="api-announcements"),
    path("rebalances/<int:pk>/publish/", portal.publish, name="rebalance-publish"),
    path("api/v1/rebalances/<int:pk>/publish/", api.Publish.as_view(), name="api-rebalance-publish"),
    *(
        path(f"api/v1/rebalances/<int:pk>/proforma.{name}", api.Proforma.as_view(layout=name), name=f"proforma-{name}")
        for name in FORMATS
    ),
    path("api/v1/files/", api.FileList.as_view(), name="api-files"),
    path("api/v1/files/<int:pk>/content", api.FileContent.as_view(), name="file"),
]
