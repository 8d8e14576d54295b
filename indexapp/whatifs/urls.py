from django.urls import include, path
from rest_framework.routers import SimpleRouter

from indexapp.whatifs.api.definitions import IndexYaml
from indexapp.whatifs.api.whatifs import WhatIfViewSet
from indexapp.whatifs.views import builder, editor, listing, steps, tabs

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/what-ifs", WhatIfViewSet, basename="api-whatif")

_pages = [
    path("", tabs.rules, name="whatif"),
    path("comparison/", tabs.comparison, name="whatif-comparison"),
    path("constituents/", tabs.constituents, name="whatif-constituents"),
    path("history/", tabs.history, name="whatif-history"),
    path("definition.yaml", tabs.export, name="whatif-yaml"),
    path("build/<slug:step>/", builder.build, name="whatif-build"),
    path("preview/", builder.preview, name="whatif-preview"),
    path("settings/", editor.settings, name="whatif-settings"),
    path("rules/<slug:item_id>/", editor.change_item, name="whatif-item"),
    path("add/", editor.kinds, name="whatif-kinds"),
    path("add/<slug:kind>/", editor.add_item, name="whatif-add-rule"),
    path("add-event/", editor.add_item, name="whatif-add-event"),
    path("arrange/", editor.arrange, name="whatif-arrange"),
    path("bring-up-to-date/", steps.bring_up_to_date, name="whatif-bring-up-to-date"),
    path("compare/", steps.compare, name="whatif-compare"),
    path("propose/", steps.propose, name="whatif-propose"),
    path("approve/", steps.approve, name="whatif-approve"),
    path("reject/", steps.reject, name="whatif-reject"),
    path("discard/", steps.discard, name="whatif-discard"),
]

urlpatterns = [
    path("what-ifs/", listing.whatifs, name="whatifs"),
    path("what-ifs/new/", listing.new, name="whatif-new"),
    path("what-ifs/new-index/", builder.start, name="whatif-new-index"),
    path("what-ifs/previews/<int:pk>/", builder.previewed, name="whatif-previewed"),
    path("what-ifs/<int:pk>/", include(_pages)),
    path("indices/<slug:index_id>/definition.yaml", listing.index_yaml, name="index-yaml"),
    path("api/v1/indices/<slug:index_id>/definition.yaml", IndexYaml.as_view(), name="api-index-yaml"),
    *router.urls,
]
