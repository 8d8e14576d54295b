"""The names of months, countries and sectors in the languages that fund managers publish in."""

import gettext
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from babel import Locale

from methodologies.data.reading.headers import column_name

_WITH_MONTH_NAMES = ("en", "de", "de_AT", "fr", "it", "es", "nl", "pt")
_LANGUAGES = (*_WITH_MONTH_NAMES, "de_CH", "es_MX", "pt_PT", "ja", "zh", "zh_Hant", "zh_Hant_HK")
_ISO_LANGUAGES = ("de", "fr", "it", "es", "nl", "pt", "pt_BR", "ja", "zh_CN", "zh_HK", "zh_TW")
_SECTORS = {
    "10": "Energie, Energia, エネルギー, 能源",
    "15": "Materialien, Material, Grundstoffe, Werkstoffe, Roh- Hilfs- & Betriebsstoffe, Matériaux, Materiali, "
    "Materiales, Materialen, Materiais, 素材, 原材料, 物料",
    "20": "Industrie, Industrieunternehmen, Industries, Industriels, Valeurs industrielles, Industriali, Industria, "
    "Industriales, Bens Industriais, Industriais, 資本財・サービス, 工業, 工业",
    "25": "Zyklische Konsumgüter, Nicht-Basiskonsumgüter, Biens de consommation cycliques, Consommation cyclique, "
    "Consommation discrétionnaire, Consumi discrezionali, Beni voluttuari, Consumo discrecional, "
    "Luxe-consumentengoederen, Consumo discricionário, 一般消費財・サービス, 非必需消費品, 非必需消费品",
    "30": "Nichtzyklische Konsumgüter, Basiskonsumgüter, Biens de consommation de base, Consommation de base, "
    "Consommation non cyclique, Generi di largo consumo, Beni di prima necessità, Productos básicos de consumo, "
    "Consumo básico, Basis-consumentengoederen, Bens de primeira necessidade, 生活必需品, 必需消費品, 必需消费品",
    "35": "Gesundheitsversorgung, Gesundheitswesen, Gesundheit, Santé, Soins de santé, Salute, Sanità, Salud, "
    "Cuidado de la salud, Atención sanitaria, Gezondheidszorg, Cuidados de saúde, Saúde, ヘルスケア, 健康護理, "
    "醫療保健, 医疗保健",
    "40": "Finanzen, Finanzwesen, Finanzwerte, Finanzdienstleister, Finance, Sociétés financières, Finanziari, "
    "Finanza, Financieros, Finanzas, Financiële waarden, Financiële dienstverlening, Produtos financeiros, 金融",
    "45": "Technology, IT, Informationstechnologie, Technologie, Technologie de l'information, "
    "Technologies de l'information, Tecnologia, Tecnologia dell'informazione, Tecnología de la información, "
    "Informatietechnologie, Tecnologia de informação, Tecnologia da informação, 情報技術, 資訊科技, 信息技术",
    "50": "Communication, Telecommunications, Telecommunication Services, Kommunikation, Kommunikationsdienste, "
    "Telekommunikation, La communication, Services de communication, Télécommunications, Comunicazione, "
    "Servizi di comunicazione, Comunicación, Servicios de comunicación, Telecomunicaciones, Communicatie, "
    "Comunicação, Telecomunicações, コミュニケーション, コミュニケーション・サービス, 通信, 通訊, 通訊服務",
    "55": "Versorger, Versorgungsunternehmen, Versorgungsbetriebe, Services publics, Services aux collectivités, "
    "Imprese di servizi di pubblica utilità, Servizi di pubblica utilità, Servicios, Servicios públicos, "
    "Nutsbedrijven, Serviços públicos, 公益事業, 公用事業, 公用事业",
    "60": "Immobilien, Immobilier, Immobili, Immobiliare, Inmobiliario, Bienes raíces, Vastgoed, Imobiliário, "
    "不動産, 房地產, 房地产",
}
_SECTOR_CODES = {column_name(name): code for code, names in _SECTORS.items() for name in names.split(", ")}


def sector_code(name: str) -> str:
    """The GICS code of a sector that goes by another name than its official one; blank if it is not known."""
    return _SECTOR_CODES.get(column_name(name), "")


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    meanings = defaultdict(set)
    for word, meaning in pairs:
        meanings[word].add(meaning)
    return {word: found.pop() for word, found in meanings.items() if len(found) == 1}


@cache
def month_names() -> dict[str, str]:
    """The number of each month, by its name and its abbreviations."""
    names = [
        (column_name(name), str(month))
        for language in _WITH_MONTH_NAMES
        for width in ("wide", "abbreviated")
        for month, name in Locale.parse(language).months["format"][width].items()
    ]
    # Excel in German writes Mrz.
    return _unambiguous([*names, *((name[:3], month) for name, month in names), ("mrz", "3")])


@cache
def country_names() -> dict[str, str]:
    """The code of each country, by the letters of its everyday and its official names."""
    # Imported here because most files hold codes.
    import pycountry

    names = []
    for language in _LANGUAGES:
        everyday = Locale.parse(language).territories
        names += [(everyday[each.alpha_2], each.alpha_2) for each in pycountry.countries]
    for language in _ISO_LANGUAGES:
        translate = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language]).gettext
        for each in pycountry.countries:
            official = (getattr(each, field, each.name) for field in ("name", "official_name", "common_name"))
            names += [(translate(name), each.alpha_2) for name in official]
    return _unambiguous((column_name(name).replace("_", ""), code) for name, code in names)
