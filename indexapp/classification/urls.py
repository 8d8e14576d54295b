from django.urls import path

from indexapp.classification import views

urlpatterns = [
    path("classification/", views.desk, name="classification"),
    path("classification/company/", views.company, name="classify"),
]
