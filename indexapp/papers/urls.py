from django.urls import path

from indexapp.papers.committee_paper import committee_paper
from indexapp.papers.factsheet import factsheet

urlpatterns = [
    path("rebalances/<int:pk>/paper/", committee_paper, name="committee-paper"),
    path("indices/<slug:index_id>/factsheet/", factsheet, name="factsheet"),
]
