"""What an identifier says by itself, with no security known: its ticker, its market, and whether a code is valid."""

from methodologies.data.identifiers.codes import fault_of, whole_cusips
from methodologies.data.identifiers.tickers import Listing, as_written, listing_of, ticker_key

__all__ = ["Listing", "as_written", "fault_of", "listing_of", "ticker_key", "whole_cusips"]
