from django.urls import path

from indexapp.marketdata import views

urlpatterns = [
    path("data/", views.datasets, name="datasets"),
    path("data/imports/", views.imports, name="imports"),
    path("data/imports/<int:pk>/", views.import_detail, name="import"),
]
