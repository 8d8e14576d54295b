from django.urls import include, path

urlpatterns = [
    path("", include("indexapp.core.urls")),
    path("", include("indexapp.accounts.urls")),
]
