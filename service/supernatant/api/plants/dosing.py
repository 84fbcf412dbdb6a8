"""What a plant doses into a rapid mixer: as sent, from a jar test, or by a rule on the raw water."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from supernatant.api.coagulation.dose import dose
from supernatant.api.coagulation.dose_schemas import DOSE_FORMS, FEED_ONLY
from supernatant.api.coagulation.jar_test import analyse_jar_test
from supernatant.api.plants.calls import PLANT_INPUT_BEHIND, Call
from supernatant.api.plants.limits import plant_checks
from supernatant.computation.case import Case
from supernatant.computation.evaluation import Outcome
from supernatant.criteria.limits import Check
from supernatant.equipment.dosing import Dosing, Solved
from supernatant.equipment.stream import Stream
from supernatant.faults import Fault
from supernatant.physics.arrays import Real
from supernatant.physics.coagulation import first_dose
from supernatant.physics.coagulation.chemicals import COAGULANTS, REAGENTS
from supernatant.physics.coagulation.equilibrium import Composition
from supernatant.units.kinds import CONCENTRATION, TURBIDITY

# An allowance for a polymer fed alone, to which the rule does not apply.
_USUAL_POLYMER = "1 mg/L"


class Dosed(NamedTuple):
    dosing: Dosing
    outcomes: dict[str, Outcome]
    checks: list[Check]


def dosing_faults(plant: Case, unit: Case, feed: Stream) -> Iterator[Fault]:
    call = _call(plant, unit, feed)
    yield from _by_rule(call, feed).faults_of_own_inputs(PLANT_INPUT_BEHIND)
    if unit.has("jar_test"):
        yield from _jar_test_call(plant, unit).faults_of_own_inputs(())
        if call.own.keys() & DOSE_FORMS:
            yield Fault(f"{unit.pointer}/jar_test", "conflict", "The dose is sent too. Leave one of them out.")


def dosing_call(plant: Case, unit: Case, feed: Stream, tested: Outcome | None = None) -> Call:
    call = _call(plant, unit, feed)
    if tested := tested or (_jar_test_call(plant, unit).run() if unit.has("jar_test") else None):
        found: Real = tested.results.get("target_dose", tested.results["economic_dose"])
        as_sent = CONCENTRATION.reply_units["si"].stated(found)
        return call.assuming({"dose": as_sent, "dose_basis": tested.results["dose_basis"]})
    return _by_rule(call, feed)


def read_dosing(plant: Case, unit: Case, feed: Stream) -> Dosed:
    outcomes = {}
    if unit.has("jar_test"):
        testing = _jar_test_call(plant, unit)
        outcomes["Jar test"] = testing.adopt(testing.run())
    call = dosing_call(plant, unit, feed, outcomes.get("Jar test"))
    dosed = outcomes["Dosing"] = call.adopt(call.run())
    results, coagulant = dosed.results, dosed.case.coagulant
    if not unit.has("jar_test") and not (unit.get("dosing") or {}).keys() & DOSE_FORMS:
        _tell_of_rule(call, dosed, feed)
    floc_formed = _floc_formed(plant, unit, dosed, feed)
    figures = results | {"floc_formed": np.maximum(floc_formed, feed.floc_formed)}
    checks = plant_checks(plant, figures, call.own.get("limits", ()), coagulant=coagulant)
    solved = Solved(feed, results["final_alkalinity"], results["final_ph"]) if "final_ph" in results else None
    dosing = _dosing_of(dosed)._replace(dry_dose=results["dry_dose"], floc_formed=floc_formed, solved=solved)
    return Dosed(dosing, outcomes, checks)


def _call(plant: Case, unit: Case, feed: Stream) -> Call:
    passed = {"flow": feed.flow, "suspended_solids": feed.solids, "temperature": plant.minimum_temperature}
    passed |= {name: value for name in ("alkalinity", "ph") if (value := getattr(feed, name)) is not None}
    return Call(plant, unit, dose, unit.get("dosing") or {}, passed, "dosing").assuming({"coagulant": "alum"})


def _jar_test_call(plant: Case, unit: Case) -> Call:
    return Call(plant, unit, analyse_jar_test, unit.jar_test, {}, "jar_test")


def _turbidity(plant: Case, feed: Stream) -> Real:
    return feed.solids / plant.solids_per_turbidity if feed.turbidity is None else feed.turbidity


def _rule_dose(plant: Case, feed: Stream) -> Real:
    """In moles of metal, of which any other salt gets as many as alum."""
    return first_dose.alum_dose(_turbidity(plant, feed)) / first_dose.ALUM_PER_METAL


def _by_rule(call: Call, feed: Stream) -> Call:
    if call.own.keys() & DOSE_FORMS:
        return call
    if str(call.own["coagulant"]).strip().lower().replace("_", "-").replace(" ", "-") in FEED_ONLY:
        return call.assuming({"dose": _USUAL_POLYMER})
    own = {name: each for name, each in call.own.items() if name != "dose_basis"}
    return call._replace(own=own, passed=call.passed | {"metal_dose": _rule_dose(call.plant, feed)})


def _tell_of_rule(call: Call, dosed: Outcome, feed: Stream) -> None:
    plant, unit, dry_dose = call.plant, call.unit, dosed.results["dry_dose"]
    plant.findings.defaults[f"{unit.dotted('dosing')}.dose"] = (dose.input_schema.declared["dose"], dry_dose)
    message = (
        "{tag}: a dose of {dose} is assumed, which only a jar test can settle. Send dose under dosing, or jar_test."
    )
    plant.warn("dose_assumed", message, tag=unit.tag, dose=(dry_dose, CONCENTRATION))
    plant.warn_where(
        _turbidity(plant, feed) > first_dose.HIGHEST_TURBIDITY,
        "dose_out_of_range",
        "{tag}: the rule for the dose was made for water of up to {most}.",
        tag=unit.tag,
        most=(first_dose.HIGHEST_TURBIDITY, TURBIDITY),
    )


def _floc_formed(plant: Case, unit: Case, dosed: Outcome, feed: Stream) -> Real:
    if "metal_dose" not in dosed.results or unit.has("jar_test"):
        return 1.0 * (dosed.results["dry_dose"] > 0)
    if "metal_dose" not in dosed.case.sent and "metal_dose" in dosed.case.values:
        return 1.0
    least = np.maximum(unit.least_dose_share * _rule_dose(plant, feed), 1e-300)
    return np.minimum(dosed.results["metal_dose"] / least, 1.0)


def _dosing_of(dosed: Outcome) -> Dosing:
    case, results, dosing = dosed.case, dosed.results, Dosing(dosed.results.get("chemical_solids", 0.0))
    if coagulant := COAGULANTS.get(case.coagulant):
        basicity = case.basicity if case.coagulant == "pacl" else 0.0
        chemicals = coagulant.added_to(Composition(), results["metal_dose"], basicity)
        dosing = dosing._replace(
            chemicals=chemicals,
            metal=coagulant.metal,
            solubility_product=case.where(case.has("ph"), "solubility_product"),
        )
    if "ph_chemical_dose" in results:
        reagent = REAGENTS[case.ph_chemical]
        dosing = dosing._replace(
            chemicals=dosing.chemicals.plus(results["ph_chemical_dose"] / reagent.molar_mass, reagent.mole)
        )
    if case.has("ph"):
        dosing = dosing._replace(calcium=case.calcium_hardness / 2, ionic_strength=case.get("ionic_strength"))
    return dosing
