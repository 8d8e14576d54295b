# The note under a parameter's box, with its unit. A plain name serves every kind whose field has no docstring.
# KIND.NAME, or CLASS.NAME for a nested part, serves that one and those that extend it, in place of any docstring.
above: A security needs more than this value.
above_pct: A weight above this percentage counts as large, such as 4.5.
also: Further lists, each with the domiciles whose members it adds.
also_in: Further countries whose listings count, as two-letter codes such as KR.
among: The lists whose companies count as peers.
assumption: Optional. How you read anything that the methodology leaves open. Clients see it.
at_least: A security needs this value or more, in the measure's own unit. Give only one of the four bounds.
at_most: A security needs this value or less.
automatic_pct: The rank that is always taken, as a percentage in place of a number.
automatic_rank: Every security up to this rank is taken, such as 80 for a count of 100.
below: A security needs less than this value.
benchmark: The list whose price level is the benchmark, such as sp500.
best: Which end of the measure is the better one.
beta: The earlier measure of beta.
buffer_pct: The rank of the buffer, as a percentage in place of a number.
buffer_rank: A constituent up to this rank is taken before any further newcomer, such as 120.
business_days_before: >-
  In place of a day: this many business days before the effective date.
cap_pct: The highest weight, in percent of the index, such as 10.
caps: Caps for single groups by name, in percent.
choices: The classes among which the committee chooses.
clamp: The furthest that a z-score may lie from zero, in standard deviations, such as 3.
clusters: For each cluster, a name and its GICS codes, such as Utilities with 55.
codes: The codes that count. A code takes in everything under it.
company_cap_pct: The highest weight of all of a company's lines together, in percent, such as 10.
concentration: A limit on the large weights together, such as 45% for all above 4.5%.
core_pct: Companies are taken in rank order up to this percentage of the group, such as 65.
count: A number of securities, such as 100.
count_pct: >-
  In place of a count: the percentage of the ranked securities to take, such as 20.
countries: Two-letter codes of countries, such as BR.
currency: A three-letter code, such as USD. Left blank, it is the index's currency.
current_bound: Only if constituents are judged by another kind of bound than newcomers are.
cut_pct: The percentage of the parent's securities that is cut, by number, such as 10.
cut_to_pct: The weight to which a large company is cut, in percent, such as 4.5.
day: A holiday gives way to the business day before.
drop_up_to: Only a security with this score or a lower one may be dropped.
eligible_weight_pct: The least percentage of the parent's weight that should stay eligible.
equal_up_to_count: With this many securities or fewer, all get the same weight.
exchange: The market identifier code of the exchange on which the receipts trade, such as BVMF.
exchanges: Market identifier codes, such as XNYS. Left blank, any exchange will do.
fallback_months: The shorter period in months for a security with too little history, such as 9.
figure: The figure to read, in the unit in which it was imported.
floor_pct: The lowest weight, in percent of the index, such as 0.05.
floors: Floors for single groups by name, in percent.
for_current: An easier limit for current constituents, in the same unit. Left blank, they have the same one.
for_groups: >-
  Limits for single groups: for each earlier label, a limit for each of its values.
from_count: The rule does nothing with fewer securities than this.
from_pct: The percentage of revenue from which a company gets this score, such as 25.
general_gics: The GICS codes of utilities that generate power of any kind.
generation: Optional. Scores utilities by the share of their power that is renewable.
gives: Whether the result is the highest value, or the name of the measure that has it.
group: The label of the group that must be filled.
group_by: An earlier label, such as the sector, whose groups are treated apart.
group_pct: The percentage of each industry group's scored companies that is excluded, such as 25.
groups: >-
  Limits on groups: a row for each earlier label, such as the sector.
id: A short name by which other rules refer to this one, such as house-score.
index: The short name of the other index, such as sp500-esg.
indices: The short names of the indices to combine, such as canada-esg.
judgement: Optional. The name of the designation in which the committee sets a company's score itself.
keep_if_higher: Earlier measures in which a constituent must be higher than a newcomer to keep its place.
lag_months: The period ends this many months before the effective month, such as 2.
large_above_pct: A company above this percentage counts as large, such as 4.8.
large_total_pct: The most that the large companies may total, in percent, such as 50.
least_scores: The fewest scored companies that an industry group needs, such as 2.
line: Whether a depositary receipt is measured itself, or takes the figure of the share behind it.
list_on: The day on which the list's members are taken.
measure: The earlier measure that this rule judges.
min_count: The fewest securities to take, whatever the percentage gives.
minimums: For each earlier measure, the least value, in that measure's unit.
month: The month at whose end the list is read, from 1 for January to 12.
months: The length of the period in months, such as 12. It ends on the reference date.
months_before: 0 is the month of the event, and 1 the month before.
multiples: Caps at a multiple of a security's share of a measure, such as 20 times its FMC weight.
names: Optional. Your own names for sets of values, such as North America for US and CA.
need: Whether every company needs a developed-market listing, or only those of emerging markets.
on: The day whose close, shares and float are used.
once: >-
  In place of months: the date of an event that happens once.
otherwise: The label of all other values. Left blank, they keep their own.
overall_pct: The percentage of all scored companies that is excluded, such as 10.
ownership_from: A company is out if it owns this percentage or more of one that is involved, such as 25.
per_group: The most of these places that one group may take.
preferred: The labels that come first.
price: The day whose closes set the index shares. Left out, it is the reference date.
provider: The provider's name as it stands in the imported data, such as S&P Global.
rank_by: The earlier measure to rank by. With several, their product counts.
reference: The day whose data the screens and ranks read.
relax_by: If the caps cannot be met, the multiple rises by this much at a time.
relaxed_group_pct: The lower percentages to try in turn for the groups, while too little is eligible.
renewable_gics: The GICS codes of companies that generate renewable power.
revenue_above: A company is out above this percentage of its revenue. With 0, any revenue excludes.
revenue_from: A company is out at this percentage of its revenue or more, such as 5.
rule: The short name of the carbon outliers rule in that index.
sample_first: This many of the best securities, by score and then size, are in the sample too.
sample_from: The score from which a security is in the sample. Left blank, no score alone brings it in.
score: The earlier measure that gives the score.
score_floor: The least that the index's weighted score may be, in the score's own unit, such as 0.85.
sessions: The number of the exchange's sessions, such as 5.
set_aside: Optional. Places that are kept for the best securities with other labels.
shares: Each part's weight by name, in percent of the index.
shortfall: What happens to weight that a group cannot hold under the other limits.
shortlist_by: The earlier measure that draws up the shortlist, highest first.
shortlist_pct: The percentage of the eligible securities that is on the shortlist, such as 50.
size: The earlier measure of size, usually FMC.
split_by: The earlier measure by which a company's lines share its weight, usually FMC.
stale_days: The most sessions by which a close may precede an end of the period, such as 10.
statistic: The median resists a few busy days, and the mean does not.
stock_cap_pct: The highest weight of one security, in percent of the index, such as 5.
stock_cap_relax_by: >-
  If the cap cannot be met, it rises by this many percentage points at a time. Left blank, the calculation stops.
switch_at: A constituent gives way only to a line with this many times its value, such as 1.25.
tail_pct: The percentage of values at each end that is pulled in to the nearest other value, such as 2.5.
target: The least beta of the index, such as 1.3.
target_pct: The percentage of each group's size that the index aims to cover, such as 75.
targets: Exact weights for single groups by name, in percent.
tiers: >-
  Caps that depend on a measure: for each measure, a cap in percent for each of its values.
times: The multiple, such as 20.
to_count: The rule does nothing with more securities than this.
total_pct: The most that the large weights may total, in percent, such as 45.
trigger_pct: The cap applies once a company weighs more than this percentage, such as 24.
trim_pct: The percentage of the sample that is set aside at each end before the mean is taken, such as 5.
type: The type of receipt.
uncovered: What happens to a company that the provider has not researched.
underlying_exchanges: The exchanges on which the shares behind them must trade, such as XNYS.
universe: The imported list to start from.
wait_months: The months that a security stays out after the status is lifted, such as 12.
within: Applies the limits apart within each part of the index, such as each region.
without_types: The types of security that are left out.
worst_pct: The percentage that is excluded from the bottom, such as 25.
z_above: A company is out above this many standard deviations from the mean, such as 3.
z_limit: The furthest that a z-score may lie from zero, in standard deviations, such as 3.
best_line.by: The earlier measure in which the line that is kept is highest, such as value traded.
company_proportional.by: The earlier measure of the whole company that sets its weight.
composite_score.scale: Whether measures are compared as z-scores or as percentile ranks.
designated_listing.size: The earlier measure that picks the line of a company with no mark, such as value traded.
designation_label.name: The name that the designation has in the uploaded file.
designation_label.required: Whether a company with no value counts as missing. If not, its label is empty.
developed_listing.by: The earlier measure that picks among a company's lines, such as value traded.
esg_score.required: Whether a company with no score is out.
gics.codes: GICS codes of 2 to 8 digits, such as 10 for Energy.
gics.exclude: Yes leaves out the securities with these codes. No keeps only them.
global_standards.excluded: The statuses that put a company out.
group_coverage.buffer_pct: A constituent is preferred while it ranks within this percentage of the group, such as 85.
group_coverage.within: Lists, such as regions, in each of which the selection is made apart. Usually blank.
GroupLimits.cap_pct: The highest weight of each group, in percent, such as 30.
GroupLimits.floor_pct: The lowest weight of each group, in percent.
highest.of: The earlier measures to compare.
index_constituent.measure: The short name of a measure in the other index. Left blank, each constituent gets 1.
involvement.limits: A row for each activity, named as in the imported data, such as tobacco_production.
judgement.carries: Whether a reconstitution keeps the scores, for the next one to start from.
judgement.excluded: The classes that put a company out.
judgement.gics: The GICS codes of the companies that are judged. Left blank, any company may be.
judgement.name: The name of the designation that holds the committee's decisions.
judgement.required: Whether a company on which the committee has not decided is out.
label.of: The attribute that becomes the label. Market and region are those of the domicile.
ListedUniverse.current_by: >-
  Whether a buffer stays with a share line, or with its company when another of its lines takes over.
minimum_beta.step: If the target is out of reach, it falls by this much at a time, such as 0.01.
one_of.measure: The earlier label that this rule judges.
one_of.values: The labels that stay eligible, such as US.
Parts.by: The earlier label that divides the index into parts.
Peers.universe: An imported list, such as sp-global-1200.
precedence.of: The earlier label that says which securities are preferred.
proportional.by: The earlier measure to weight by, usually FMC. With several, their product counts.
ranked.groups: Counts for single groups by name, where they differ from the rule's own.
ranked.relax: The parameters that the committee may ease to reach the count, such as liquidity.at_least.
rbics_exposure.tiers: Each score, with the share of revenue from which a company gets it.
reciprocal.of: The earlier measure to turn upside down.
ScheduleEntry.effective: The day of each month after whose close the changes apply.
ScheduleEntry.id: A short name for this event, such as quarterly-review.
ScheduleEntry.kind: Only a reconstitution or a special rebalance can add securities.
ScheduleEntry.months: Months by number, such as 3, 6, 9, 12.
ScheduleEntry.rules: The short names of the rules that run. Left blank, all of them do.
ScheduleEntry.section: Optional. The part of the methodology document that sets these dates.
Tier.score: The exposure score, such as 0.5.
tilt.by: The earlier measure that multiplies each weight.
tilt.groups: The earlier label whose groups keep their weights in the parent.
tilt_score.groups: The earlier label within whose groups companies are compared.
trading_history.months: The months for which a security must have been listed, such as 6.
yielding_threshold.count: The number of that group's securities that must pass, such as 15.
yielding_threshold.step: The minimum falls by this much at a time, in the measure's own unit.
