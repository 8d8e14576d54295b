from django.urls import path

from indexapp.corrections import views

urlpatterns = [
    path("close/corrections/", views.case_list, name="corrections"),
    path("close/corrections/cases/<int:pk>/", views.case, name="correction-case"),
]
