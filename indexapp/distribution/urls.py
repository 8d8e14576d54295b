from django.urls import path

from indexapp.distribution import api, views
from indexapp.distribution.layouts.constituents import FORMATS

urlpatterns = [
    path("portal/", views.portal, name="portal"),
    path("portal/files/", views.files, name="files"),
    path("portal/announcements/", views.announcements, name="announcements"),
    path("api/v1/announcements/", api.AnnouncementList.as_view(), name="api-announcements"),
    path("rebalances/<int:pk>/publish/", views.publish, name="rebalance-publish"),
    path("api/v1/rebalances/<int:pk>/publish/", api.Publish.as_view(), name="api-rebalance-publish"),
    *(
        path(f"api/v1/rebalances/<int:pk>/proforma.{name}", api.Proforma.as_view(layout=name), name=f"proforma-{name}")
        for name in FORMATS
    ),
    path("api/v1/files/", api.FileList.as_view(), name="api-files"),
    path("api/v1/files/<int:pk>/content", api.FileContent.as_view(), name="file"),
]
