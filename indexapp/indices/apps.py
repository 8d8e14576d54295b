from django.apps import AppConfig


class IndicesConfig(AppConfig):
    name = "indexapp.indices"

    def ready(self) -> None:
        from indexapp.accounts.catalogue import INDEX_SOURCES, NAME_SOURCES
        from indexapp.indices.catalogue import all_definitions, index_ids

        INDEX_SOURCES.insert(0, index_ids)
        NAME_SOURCES.append(lambda: {each.id: each.name for each in all_definitions()})
