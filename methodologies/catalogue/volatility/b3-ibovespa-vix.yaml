id: b3-ibovespa-vix
name: S&P/B3 Ibovespa VIX
family: volatility
family_title: Volatility Indices
methodology: {title: S&P/B3 Ibovespa VIX Methodology, edition: July 2024}
ticker: VXBR
calendar: BVMF
# UTC-3 all year. The names of these zones reverse the sign.
time_zone: Etc/GMT+3
daylight_zone: America/New_York
assumption: >-
  The methodology states no launch date or first value date, so neither is set. Its rules apply to quotes of any date.
publication:
  title: Publication hours
  section: Index Construction; Index Policy, Holiday Schedule
  assumption: >-
    A snapshot at exactly the opening or closing time is within the hours. The day's closing value is that of its last
    snapshot within them.
  opens: "10:30"
  closes: {daylight: "16:45", standard: "17:45"}
roll:
  title: Terms and roll
  section: Index Construction, Roll Between Option Contract Months
  assumption: >-
    The count runs from the next business day to the expiry, both included. The terms are consecutive contract months,
    whatever is quoted. A holiday moves an expiry to the next business day. Any other expiry is a weekly, and is not used.
  least_business_days: 6
  monthly_day: 15
settlement:
  title: Time to expiry
  section: Index Construction, Calculate Time to Maturity
  assumption: >-
    Only the whole days between the snapshot's day and the expiry count as N2, so the total is elapsed time. New York's
    clock on the expiry date decides the hour. An expiry that is given with a time settles at that time.
  at: {daylight: "17:00", standard: "18:00"}
  year_days: 365
rates:
  title: Interest rates
  section: Index Construction, Risk-free Rates
  assumption: A rate is compounded continuously as given, and holds until a later one for the same expiry.
forward:
  title: Forward and K0
  section: Index Construction, General Formula to Calculate Implied Volatilities
  assumption: >-
    A strike can be at the money only if its call and its put each have a bid above zero and no higher than the ask. Any
    listed strike can be K0.
quotes:
  title: Quote checks
  section: Index Construction, General Formula to Calculate Implied Volatilities
  assumption: >-
    A positive bid breaks a run of zero bids even when its quote fails another check. A blank bid is dropped, and
    neither lengthens nor breaks a run.
  zero_bids: 2
variance:
  title: Variance of a term
  section: Index Construction, General Formula to Calculate Implied Volatilities
  assumption: Intervals are measured between the strikes that are left after the quote checks.
term:
  title: Constant term
  section: Index Construction, Derive VIX from Near-Term and Next-Term Options
  assumption: If both expiries fall on the same side of the constant term, the same formula extrapolates.
  days: 30
disruption:
  title: Disruptions
  section: Index Construction, Calculations and Pricing Disruptions
  assumption: >-
    The same holds if either term has no quotes, with no at-the-money strike, or with a variance that is not
    above zero. With no earlier valid value, the value is blank.
