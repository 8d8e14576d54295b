# For each kind of rule: its title, what it does, and an example.
best_line:
  - Best line of each company
  - >-
    Keeps one eligible share line for each company: the one that is highest in a measure.
  - Of two share classes, keep the one that trades more.
beta:
  - Beta
  - Measures how strongly a security's daily price returns move with a benchmark's. At 1 it moves in step.
  - Beta against the S&P 500 over 12 months.
bottom_cut:
  - Cut the lowest
  - Ranks the whole parent by a measure, and excludes a percentage of its securities from the bottom.
  - Leave out the 10% that trade least.
carbon_outliers:
  - Carbon outliers
  - Excludes companies whose carbon-to-revenue footprint lies far above that of a sample of eligible companies.
  - Leave out those more than 3 standard deviations above the mean.
carbon_scores_of_index:
  - Carbon outliers of another index
  - Excludes companies by the carbon z-scores that another index has worked out. A company with none there passes.
  - A narrow index uses the z-scores of its broad sibling.
committee_removal:
  - Committee removals
  - Excludes the companies that the committee has decided to remove between rebalances.
  - A company is taken out after a controversy.
company_float_market_cap:
  - Company float market cap
  - Measures the float-adjusted market cap of all of a company's share lines together, in the parent or not.
  - Require a company size of USD 300 million, by adding a minimum.
company_measure:
  - Your own score or figure
  - Reads a number that you have uploaded for each company. Later rules can screen, rank or weight by it.
  - A house quality score from 0 to 100, or carbon intensity.
company_proportional:
  - Weight companies, then their lines
  - Weights each company once by a measure, and splits that weight among its selected share lines.
  - Weight by company score, and split between classes by FMC.
component_universe:
  - Constituents of other indices
  - Makes a composite, whose universe is the constituents of the indices that you name.
  - A North America index from one of the United States and one of Canada.
composite_score:
  - Combine several scores
  - Puts several measures on one scale and takes their weighted mean. A higher result is better.
  - 60% quality and 40% low volatility, compared within each sector.
days_traded:
  - Days traded
  - Measures the percentage of its exchange's sessions on which a security traded.
  - Require trading on 95% of days in 6 months, by adding a minimum.
designated:
  - Your own list
  - Leaves out the companies on a list that you have uploaded, or keeps only them.
  - Leave out the 12 names that a client may not hold.
designated_listing:
  - Designated listing only
  - >-
    Keeps each company's line that is marked as designated. With no mark, it keeps the line that is highest in a
    measure.
  - Hold only the main class of a company with two.
designation_label:
  - Your own label
  - Gives each company a word that you have uploaded under Designations, for later rules to group or screen by.
  - Label companies as leaders or followers, and cap each group.
developed_listing:
  - Developed-market listing
  - Keeps one line for each company, which must trade in a developed market or in a country that you add.
  - Hold an emerging-market company through its receipt in New York.
dividend_yield:
  - Dividend yield
  - Measures the gross regular dividends of a period over the close, in percent.
  - Rank by the yield of the last 12 months.
domicile_universe:
  - Companies of some countries
  - Starts from every line of the companies that are domiciled in the countries that you name, on a list or not.
  - All companies domiciled in Brazil.
earnings_growth:
  - Earnings growth
  - >-
    Measures the change in earnings per share from the year before, in percent. A security that lacks either figure is
    out.
  - From 2.00 to 2.50 is a growth of 25%.
equal_weights:
  - Equal weights
  - Gives every selected security the same weight at each rebalance.
  - Each of 50 constituents weighs 2%.
esg_score:
  - ESG score
  - Reads a provider's ESG score, from 0 to 100, as it stood at the last reconstitution.
  - Rank by the S&P Global ESG score, and leave out companies with none.
exceptional_status:
  - Exceptional trading status
  - Excludes a security while its exchange has it under an exceptional status, and for some months after.
  - A company in judicial recovery stays out until 12 months after it ends.
float_market_cap:
  - Float market cap (FMC)
  - Measures the close times the shares that investors can buy. A security without it is out.
  - A close of 50 on 10 million shares, 80% of them free, is 400 million.
fundamental:
  - Figure from the accounts
  - Reads one figure from a security's latest fundamentals. A security without it is out.
  - Read earnings per share, and require it to be above zero.
gics:
  - Sectors and industries
  - Keeps or excludes securities by GICS code. A code takes in everything under it.
  - Exclude code 10 for all of Energy, or 302030 for Tobacco alone.
gics_clusters:
  - Your own industry clusters
  - Labels each security with a cluster that you make of GICS codes. A security in no cluster is out.
  - Energy, transport and utilities, each to get its own share of the index.
global_compact_rank:
  - Global Compact rank
  - Excludes the companies that Arabesque ranks lowest against the UN Global Compact.
  - Leave out the worst 5%.
global_standards:
  - Global standards
  - Excludes companies by their status in Sustainalytics' Global Standards Screening.
  - Leave out companies that are non-compliant.
group_coverage:
  - Cover a share of each industry group
  - Takes the best companies of each industry group until they make up a share of its size in the parent.
  - The best ESG scores, up to 75% of each group's FMC.
held_universe:
  - Current constituents
  - Starts from what the index already holds, so that nothing can join. A removal uses it without being told to.
  - An event that only takes one company out.
held_weights:
  - Weights as held
  - Leaves the holdings of the securities that stay as they are. A review uses it without being told to.
  - After one company leaves, the others grow in proportion.
highest:
  - Highest of several measures
  - Takes the highest of several measures, or that measure's name as a label. A security with none above zero is out.
  - A company's best exposure score among three themes.
index_constituent:
  - Membership of another index
  - Gives 1 to a company that another index holds, or its value of a measure there. Any other company gets 0.
  - Rank the members of a core index ahead of the rest.
involvement:
  - Business activities
  - Excludes companies by their revenue from an activity, or by their stake in a company that has it.
  - Leave out any tobacco production, and thermal coal from 5% of revenue.
iwf:
  - Free float (IWF)
  - Measures the part of a security's shares that investors can buy, from 0 to 1.
  - Require at least 0.1, which is 10%, by adding a minimum.
judgement:
  - Committee judgement
  - Reads the committee's classification of each company, and excludes the classes that you name.
  - The committee marks each utility as eligible or not.
label:
  - Country, sector or other label
  - Labels each security with an attribute, so that later rules can screen, rank or cap by group.
  - Label by sector, and then cap each sector at 30%.
limits:
  - Caps and other limits
  - >-
    Moves the weights as little as it can to meet limits on securities, companies and groups. It follows a weighting
    rule.
  - No security above 5%, and no sector above 30%.
limits_with_score_floor:
  - Limits with a floor on the score
  - Applies limits on weights, and drops the lowest scorers until the index's weighted score reaches a floor.
  - Cap at 8%, and keep the average exposure score at 0.85 or more.
listing:
  - Exchange and type of security
  - Keeps the securities of some exchanges, and excludes some types of security.
  - Only securities listed in New York, without ADRs.
listing_universe:
  - A list with its other listings
  - Starts from a parent's list, and adds its companies' other lines that trade in developed markets.
  - An emerging-market list, with its companies' receipts.
minimum_beta:
  - Minimum beta
  - Caps the weights, and then tilts them until the index's beta reaches a target.
  - A beta of at least 1.3, with no security above 10%.
momentum_score:
  - Momentum score
  - Scores a security's past price return against its volatility. A higher score means a stronger, steadier rise.
  - The return over 12 months, without the latest month.
msa_bar:
  - Bar after a controversy
  - Keeps out a company that the committee removed after a Media and Stakeholder Analysis, until its bar ends.
  - A company removed in June cannot return at the next rebalance.
one_of:
  - Keep some labels
  - Keeps only the securities whose label, from an earlier rule, is one of those that you list.
  - Label by domicile, and keep US and CA.
parent_universe:
  - A parent's list
  - Starts from the members of one imported list.
  - The S&P 500.
positive_earnings:
  - Positive earnings
  - Requires two years of positive earnings to join. A constituent leaves only after two negative years.
  - A constituent with one year of losses stays.
precedence:
  - Preferred labels first
  - Marks the securities with a preferred label, so that a ranked selection can take them first.
  - Take developed-market listings before any others.
proportional:
  - Weight by a measure
  - Weights each selected security in proportion to a measure, or to the product of several. Each must be above zero.
  - Weight by FMC, or by FMC times a score.
quality_score:
  - Quality score
  - Scores return on equity, accruals and leverage together. A higher score is better.
  - Take the 100 securities with the highest quality.
ranked:
  - Take the best by rank
  - >-
    Ranks the eligible securities by a measure and takes the best, overall or within groups. A buffer can spare
    constituents.
  - The top 100 by score, where a constituent stays down to rank 120.
ranked_from_shortlist:
  - Rank a shortlist
  - Draws up a shortlist by one measure, and then ranks it by another.
  - Of the 50% with the highest yield, take the 30 least volatile.
ranked_with_pool:
  - Rank in groups, and share spare places
  - Ranks within groups. Places that one group cannot fill go to the best securities left in any group.
  - Ten places for each of three themes, with 30 constituents in all.
ranked_with_waiver:
  - Rank, with minimums that can be waived
  - Ranks as usual, but takes a security that is under a minimum only if the index would otherwise be too small.
  - Take less liquid securities only to reach 25 constituents.
rbics_exposure:
  - Revenue exposure to a theme
  - Scores a company by the share of its revenue from RBICS industries that you list. A company that scores zero is out.
  - A score of 1 from 75% of revenue, and of 0.5 from 25%.
receipt_universe:
  - Receipts on a list's members
  - Starts from the depositary receipts of one exchange whose underlying shares are on a parent's list.
  - The BDRs on B3 of S&P 500 companies.
recent_trading:
  - Recent trading
  - Requires a security that is not yet held to have traded in the last few sessions.
  - A newcomer needs a trade in the last 5 sessions.
reciprocal:
  - One over a measure
  - Turns a measure upside down, so that a low value becomes a high one. A security with zero or no value is out.
  - Weight by one over volatility.
security_measure:
  - Your own figure for each security
  - Reads a number that you have uploaded for each security, where it differs between a company's share lines.
  - A trading signal for each share class.
state_owned:
  - State-owned companies
  - Excludes the companies that were on the list of state-owned ones at the end of a month.
  - Use the list as it stood at the end of November.
stepped_caps:
  - Stepped caps
  - Caps the largest company once it passes a trigger, and cuts large companies until they are under a limit together.
  - Cap at 23%, and keep those above 4.8% under 50% in all.
threshold:
  - Minimum or maximum
  - Excludes securities whose value of an earlier measure is beyond one bound. Constituents can have an easier bound.
  - An FMC of at least 1 billion, or 800 million for a constituent.
tilt:
  - Tilt within groups
  - Keeps each group at its weight in the parent, and tilts the weights within it by a multiplier.
  - Favour high ESG scores while industry weights stay as in the parent.
tilt_score:
  - Tilt multiplier
  - Turns a score from 0 to 100 into a multiplier above zero, by comparing each company with its group.
  - A company one standard deviation above its group gets about 2.
tilting_groups:
  - Groups for a tilt
  - Labels each security with its industry group, or with its sector where a group has too few scored companies.
  - Use the sector if a group has fewer than 2 scores.
total_market_cap:
  - Total market cap
  - Measures the close times all shares over all of a company's lines, whether investors can buy them or not.
  - Require a total market cap of USD 500 million, by adding a minimum.
trading_history:
  - Trading history
  - Excludes a security whose first close is too recent.
  - A new listing waits 6 months.
underlying_float_market_cap:
  - FMC behind a receipt
  - Measures the float-adjusted market cap of the share that a depositary receipt stands for.
  - Weight BDRs by the size of their US shares.
value_score:
  - Value score
  - Scores book value, earnings and sales against the price together. A higher score means a cheaper security.
  - Take the 100 securities with the highest value score.
value_traded:
  - Liquidity (value traded)
  - Measures the median or mean value traded in a day, in units of a currency.
  - Require a 6-month median of USD 3 million, by adding a minimum.
value_traded_ratio:
  - Value traded against size
  - Measures each month's value traded as a percentage of FMC, and takes the lowest month.
  - Require at least 1% in each of 6 months, by adding a minimum.
volatility:
  - Volatility
  - Measures the standard deviation of daily price returns, as a fraction and not annualised.
  - A value of 0.02 is 2% a day. Take the 100 lowest.
worst_in_parent:
  - Worst scores in the parent
  - >-
    Excludes the lowest scores of each industry group and of the whole parent, and eases the first limit if too little
    is left.
  - Leave out the worst 25% of each group and the worst 10% overall.
worst_scores:
  - Worst ESG scores among peers
  - Excludes the lowest ESG scores of each industry group, among peers from the lists that you name.
  - Leave out the worst 25% of each global industry group.
yielding_threshold:
  - Minimum that gives way
  - Sets a minimum that falls step by step until enough securities of one group pass it.
  - Lower the minimum FMC by 50 million at a time until 15 pass.
