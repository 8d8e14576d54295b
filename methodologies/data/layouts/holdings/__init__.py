"""The holdings of a fund, from any manager, as securities, a membership list and float shares.

`reading.fund_headers` knows the columns, and `reading.fund_tables` finds the table of stocks. Then:

1. `columns` takes each field from the column that has it.
2. `stocks` leaves out, by name, what is no long position in a listed stock.
3. `securities` says what the file tells of each stock, and leaves the rest blank.
4. `dating` finds the day, and `parts` makes the list and the shares.

`delivery.holdings` fills the blanks once it is known which securities are new, and adds up the lots of each.
"""

from methodologies.data.layouts.holdings.parts import FundPart, is_from, read

__all__ = ["FundPart", "is_from", "read"]
