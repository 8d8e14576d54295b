from rest_framework.pagination import PageNumberPagination


class Pagination(PageNumberPagination):
    """One page holds a 500-name index whole."""

    page_size = 1000
    page_size_query_param = "page_size"
    max_page_size = 20_000
