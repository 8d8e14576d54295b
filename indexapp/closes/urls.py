from django.urls import path

from indexapp.closes import views

urlpatterns = [
    path("close/", views.overview, name="close"),
    path("close/run/", views.run, name="close-run"),
    path("close/release/", views.release, name="close-release"),
    path("close/corrections/", views.correction_list, name="corrections"),
    path("close/corrections/<int:pk>/", views.correction, name="correction"),
]
