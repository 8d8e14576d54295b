from django.apps import AppConfig


class IndicesConfig(AppConfig):
    name = "indexapp.indices"

    def ready(self) -> None:
        from indexapp.accounts.catalogue import INDEX_SOURCES
        from indexapp.indices.catalogue import index_ids

        INDEX_SOURCES.insert(0, index_ids)
