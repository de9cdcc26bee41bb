"""The claims: what each means, what it needs, and which step of it only Coq checks."""

from attrs import frozen


@frozen
class Claim:
    """It fails if anything that it names is missing or fails, here or in what it rests on."""

    id: str
    meaning: str
    lemmas: tuple[str, ...] = ()  # Invariants and lemmas, which a solver proves.
    tests: tuple[str, ...] = ()  # What ties those to the whole learner. These try examples.
    rests_on: tuple[str, ...] = ("well-formed",)
    on_paper: str | None = None  # Beyond the induction over rounds, which every claim needs.


_TERMS = ("roots_begin_safe", "kinds_of_term_are_as_defined", "terms_record_what_happens")
_ABSOLUTE_LOSSES = ("corrupted-loss", "correcting-loss", "safe-loss")
_REGRET = ("bound_is_the_sum", "bound_has_the_closed_form", "games_keep_the_bound")
_ADD_UP = "add up the three kinds of loss"
_AT_SCALE = ("games_follow_the_spec", "every_axis_counts", "counts_have_no_limit")
_PLANNED = ("plans_follow_the_spec", *_REGRET)
_OF_A_STAIRCASE = (*_PLANNED, "cells_follow_the_spec", *_AT_SCALE, "a_staircase_keeps_every_cell")
_PLAY = ("defaults", "late-signals", "never-raises")

_ALL = (
    Claim(
        "defaults",
        "the settings' defaults and the table of learners are those of spec/game.md",
        tests=(
            "learners_are_those_of_the_spec",
            "settings_follow_the_spec",
            "settings_mean_what_they_spell",
            "typed_numbers_are_not_tidied",
            "nearly_equal_settings_stay_apart",
        ),
        rests_on=(),
    ),
    Claim(
        "late-signals",
        "`observe` follows C5 to C8 for the chaining learners, and G2 for the others",
        tests=(
            "late_signals_follow_the_spec",
            "a_long_backlog_follows_the_spec",
            "queries_of_other_games_are_refused",
        ),
        rests_on=(),
    ),
    Claim(
        "never-raises",
        "legal play in order never raises or divides by zero, but for the depth limit",
        tests=("extreme_games_never_raise", "play_stops_only_past_the_depth_limit"),
        rests_on=(),
    ),
    Claim(
        "well-formed",
        "ranges are never empty and stay within [0, top]",
        lemmas=(
            "cell_is_well_formed",
            "pricing_cell_is_well_formed",
            "baseline_is_well_formed",
            "cells_are_formed_as_stated",
            "pricing_cells_are_formed_as_stated",
            "baselines_are_formed_as_stated",
            "scales_are_legal",
            "only_searches_above_the_floor_split",
            "baselines_split_only_above_the_floor",
            "signal_and_losses_are_as_defined",
        ),
        tests=(
            "plans_follow_the_spec",
            "contexts_find_their_cells",
            "cells_follow_the_spec",
            "contexts_mean_what_they_spell",
            "holders_are_read_each_time",
            "signals_mean_what_they_spell",
            "other_input_is_refused",
            "other_things_are_refused",
            "every_choice_of_the_shell_is_tried",
            *_AT_SCALE,
            "a_partition_keeps_every_cell",
            "a_grid_keeps_every_cell",
        ),
        rests_on=_PLAY,
    ),
    Claim(
        "range-shrinks",
        "a query halves len(Y) − 2δ, lie or no lie, and leaves 1/2 to 3/4 of a Y of 4δ or more",
        lemmas=(
            "cell_has_room",
            "baseline_has_room",
            "query_shrinks_range",
            "query_halves_excess",
            "absolute_queries_have_room",
            "seller_searches_until_ready",
            "baseline_queries_have_room",
            "baselines_search_until_narrow",
        ),
    ),
    Claim(
        "range-keeps-image",
        "an honest query never cuts f out of a range that holds it",
        lemmas=(
            "whole_range_holds_image",
            "honest_query_keeps_image",
            "children_inherit_image",
            "honest_baseline_holds_image",
        ),
        rests_on=("range-shrinks",),
    ),
    Claim(
        "bisects-fast",
        "a term lasts at most 4 rounds, or max(4, 2 + log2(top·T/L)) if dubious; 5 with rechecking",
        lemmas=(*_TERMS, "term_ends_in_time", "cells_end_in_time", "dubious_searches_halve"),
        rests_on=("range-shrinks",),
        on_paper="count the halvings",
    ),
    Claim(
        "correcting-repairs",
        "a term that hears no lie splits or settles only on a range that holds f",
        lemmas=(*_TERMS, "honest_term_holds_image", "honest_terms_end_with_the_image"),
        rests_on=("range-keeps-image",),
    ),
    Claim(
        "safe-never-dubious",
        "a safe term is not dubious, and stays safe until it hears a lie",
        lemmas=("safe_term_is_not_dubious", "only_a_lie_ends_safety"),
        rests_on=("correcting-repairs",),
    ),
    Claim(
        "safe-bisects-fast",
        "a term that stays safe lasts at most 4 rounds",
        lemmas=("safe_term_ends_in_four_rounds", "safe_terms_take_four_rounds"),
        rests_on=("safe-never-dubious",),
    ),
    Claim(
        "surprises-at-most-c",
        "the seller is surprised at most once per lie",
        lemmas=("surprises_have_lies", "runs_begin_at_zero", "runs_record_what_happens"),
    ),
    Claim(
        "corrupted-loss",
        "corrupted terms lose O(L·(1 + log T)) per lie",
        lemmas=("any_round_loses_at_most_the_top",),
        rests_on=("bisects-fast",),
        on_paper="multiply terms, rounds and loss per round",
    ),
    Claim(
        "correcting-loss",
        "correcting terms lose O(2^d·L) per lie",
        lemmas=("correcting_potential_is_bounded", "correcting_rounds_are_paid_for"),
        rests_on=("correcting-repairs",),
        on_paper="sum over the heirs of corrupted terms",
    ),
    Claim(
        "safe-loss",
        "the safe rounds of a cell wider than 1/T lose at most 17 margins",
        lemmas=("safe_potential_is_bounded", "safe_rounds_are_paid_for", "safe_rounds_lose_little"),
        rests_on=("safe-bisects-fast",),
        on_paper="sum over cells and depths",
    ),
    Claim(
        "pricing-run-loss",
        "at most τ₀ + 1 sales per lie lose more than (ready + 1)·δ",
        lemmas=("runs_start_with_no_debt", "lies_pay_for_costly_sales"),
        rests_on=("surprises-at-most-c",),
        on_paper="multiply rounds and loss per round",
    ),
    Claim(
        "regret-absolute-1d",
        "Algorithm 1 loses L·O((C + 1) log T)",
        tests=_REGRET,
        rests_on=_ABSOLUTE_LOSSES,
        on_paper=_ADD_UP,
    ),
    Claim(
        "regret-absolute-nd",
        "Algorithm 4 loses L·O_d(C log T + T^((d−1)/d))",
        tests=_REGRET,
        rests_on=_ABSOLUTE_LOSSES,
        on_paper=_ADD_UP,
    ),
    Claim(
        "regret-pricing",
        "at the defaults, Algorithm 3 loses L·Õ_d(T^(d/(d+1)) + C·T^(1/(d+1)))",
        lemmas=("checks_are_rare", "each_run_searches_once"),
        tests=_REGRET,
        rests_on=("pricing-run-loss", "range-shrinks"),
        on_paper="count the halvings; sum over cells and runs",
    ),
    Claim(
        "regret-pricing-known-budget",
        "with the schedule for a known C, it loses L·Õ_d(T^(d/(d+1)) + √(TC))",
        tests=("bound_has_the_closed_form", "games_keep_the_bound"),
        rests_on=("regret-pricing",),
        on_paper="put τ₀ = ⌈√(T / max(C, 1))⌉ into regret-pricing",
    ),
    Claim(
        "rechecking-matches-absolute",
        "with no lies, rechecking changes no guess",
        lemmas=("safe_cells_never_recheck",),
        rests_on=("safe-bisects-fast",),
    ),
    Claim(
        "regret-rechecking",
        "rechecking loses L·O(C + log T) for d = 1; L·O_d(C + T^((d−1)/d)) above",
        tests=_REGRET,
        rests_on=(*_ABSOLUTE_LOSSES, "rechecking-matches-absolute"),
        on_paper=_ADD_UP,
    ),
    Claim(
        "regret-absolute-unchecked",
        "with no lies, the absolute baseline loses L·O(log T) for d = 1; L·O(T^((d−1)/d)) above",
        lemmas=(
            "baseline_is_tight",
            "unchecked_rounds_are_paid_for",
            "unchecked_rounds_lose_little",
        ),
        tests=_REGRET,
        rests_on=("range-keeps-image",),
        on_paper="sum over cells and depths",
    ),
    Claim(
        "regret-pricing-unchecked",
        "with no lies and at the defaults, the pricing baseline loses L·Õ_d(T^(d/(d+1)))",
        lemmas=("unchecked_sales_are_cheap",),
        tests=_REGRET,
        rests_on=("range-keeps-image",),
        on_paper="count the halvings; sum over cells",
    ),
    Claim(
        "regret-chaining-number",
        "on any values, chaining's quantile loss exceeds a fixed number's by o(T) + 2LC",
        lemmas=(
            "weight_follows_count",
            "guesses_stay_under_the_ceiling",
            "clipping_loses_nothing",
            "a_signal_is_counted_once",
            "heft_is_bounded",
            "a_lie_costs_twice_the_ceiling",
            "a_cell_pays_out_of_its_potential",
        ),
        tests=(
            "chaining_steps_follow_the_spec",
            "chaining_bounds_are_as_stated",
            "chaining_games_keep_the_bound",
            *_AT_SCALE,
            "a_chain_keeps_every_cell",
        ),
        rests_on=_PLAY,
        on_paper="sum over cells and levels",
    ),
    Claim(
        "regret-chaining",
        "it exceeds that of any f of slope K·L by L·Õ_d((K² + 1)·T^max(1/2, (d−1)/d)) + 2LC",
        rests_on=("regret-chaining-number",),
        on_paper="compare each cell with f at its centre; sum over levels",
    ),
    Claim(
        "regret-chaining-limits",
        "with limits on each offer, chaining keeps both bounds against rivals within the limits",
        lemmas=("limits_lose_nothing",),
        tests=("limited_games_keep_the_bound",),
        rests_on=("regret-chaining",),
        on_paper="sum over the rounds whose signal settles",
    ),
    Claim(
        "regret-staircase",
        "at any slope K·L, the staircase loses L·O((K + 1)·log(K + 2)·log T + C·log T) for d = 1",
        lemmas=(
            "signal_and_losses_are_as_defined",
            "stair_is_well_formed",
            "honest_stair_stays_near",
            "the_first_stair_is_safe",
            "stair_guesses_stay_low",
            "safe_stair_rounds_lose_little",
            "safe_stair_rounds_are_paid_for",
            "stair_terms_end_in_time",
        ),
        tests=_OF_A_STAIRCASE,
        rests_on=_PLAY,
        on_paper="sum over depths, and over the terms that lies spoil",
    ),
    Claim(
        "regret-staircase-no-ceiling",
        "with no ceiling it keeps that growth in T, and is polynomial in C and in f's size",
        lemmas=("only_lies_lift_a_stair_above_f",),
        tests=(*_PLANNED, "a_staircase_climbs_without_end"),
        rests_on=("regret-staircase",),
        on_paper="bound how far lies lift a guess",
    ),
    Claim(
        "regret-staircase-pricing",
        "at any slope K·L, its seller loses L·Õ((K + 1)·T^(d/(d+1)) + C·T^(1/(d+1)))",
        lemmas=(
            "signal_and_losses_are_as_defined",
            "seller_is_well_formed",
            "the_seller_begins_good",
            "lies_pay_for_the_sellers_costly_sales",
            "the_seller_rises_rarely",
            "the_sellers_other_rounds_are_few",
        ),
        tests=_OF_A_STAIRCASE,
        rests_on=_PLAY,
        on_paper="sum over cells and periods",
    ),
    Claim(
        "conforming-play",
        "a game that the checker accepts keeps the bound, with a stated extra that is 0 at ε = 0",
        tests=("the_checker_refuses_other_play", "conforming_games_keep_the_bound"),
        rests_on=_PLAY,
    ),
    Claim(
        "conforming-lipschitz",
        "so it does on a real f; and if f's slope leaves some slack, rounding adds no lies",
        rests_on=("conforming-play",),
    ),
    Claim(
        "conforming-staircase",
        "a staircase's game that the checker accepts keeps its bound, with a stated extra",
        tests=("the_checker_refuses_other_play", "conforming_staircases_keep_the_bound"),
        rests_on=_PLAY,
    ),
    Claim(
        "conforming-chaining",
        "a chaining game that the checker accepts keeps its bounds, but for O(εLT)",
        tests=("the_checker_refuses_other_play", "conforming_games_keep_the_bound"),
        rests_on=_PLAY,
    ),
    Claim(
        "lower-bound-unknown-budget",
        "a seller that loses R ≤ TL/4 on f = L/2 loses TL/4 on f = L with 4R/L lies, in the mean",
        lemmas=(
            "signal_and_losses_are_as_defined",
            "masked_signals_agree",
            "every_price_loses_somewhere",
        ),
        tests=("unknown_budget_attack_keeps_its_word",),
        rests_on=(),
        on_paper="count the high prices; apply Markov's inequality",
    ),
    Claim(
        "lower-bound-known-budget",
        "against C ≤ T expected lies, any seller expects to lose L·√(CT)/8",
        tests=("known_budget_attack_keeps_its_word",),
        rests_on=("lower-bound-unknown-budget",),
        on_paper="count the high prices; take the expectation",
    ),
    Claim(
        "lower-bound-lie-cost",
        "a seller whose mean loss is within L·(a·n^d + b·C) has b ≥ n/(16a) − 1/2, if T ≥ n^(d+1)",
        lemmas=("honest_loss_pays_for_each_lie",),
        tests=("sellers_pay_for_their_honest_rate",),
        rests_on=("lower-bound-unknown-budget",),
        on_paper="put R ≤ L·a·n^d into lower-bound-unknown-budget",
    ),
    Claim(
        "lower-bound-coin-flips",
        "to C ≤ T coin flips, any learner expects to lose CL/2, or CL/4 in pricing",
        lemmas=("signal_and_losses_are_as_defined", "a_blind_guess_loses"),
        tests=("coin_flip_attack_keeps_its_word",),
        rests_on=(),
        on_paper="sum over the first C rounds",
    ),
)
CLAIMS = {claim.id: claim for claim in _ALL}
