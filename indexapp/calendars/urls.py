from django.urls import path

from indexapp.calendars import views

urlpatterns = [
    path("calendar/closures/", views.closures, name="closures"),
    path("calendar/closures/new/", views.new, name="closure-new"),
    path("calendar/closures/<int:pk>/", views.closure, name="closure"),
    path("calendar/closures/<int:pk>/decide/", views.decide, name="closure-decide"),
]
