from pathlib import Path

import pytest

from fleetready import InputError, load_fleet, load_plan, score
from fleetready._fleet.loading import FLEETS

FLEET = """\
format: 1
state: state.csv
break: {dist: uniform, low: 10, high: 20}
crews: {count: 2, fixed_cost: 25, hourly_cost: 8.5}
missions:
  patrol: {penalty: 1000, hours: 50, reliability: {pumps: 0.9}}
types:
  pump:
    life: {dist: weibull, shape: 1.5, scale: 150}
    actions:
      service: {when: working, age_factor: 0.5, duration: 2}
subsystems:
  pumps:
    components:
      left: pump
      no: {type: pump, life: {scale: 90}, actions: {service: {cost: 7}}}
"""
STATE = "asset,component,age,status\n007,left,5,working\n007,no,6,failed\n"
MONITORED = FLEET.replace("left: pump", "left: {life: {dist: forecast}}")


def load(tmp_path, fleet=FLEET, state=STATE, **settings):
    (tmp_path / "fleet.yaml").write_text(fleet)
    (tmp_path / "state.csv").write_text(state)
    return load_fleet(tmp_path / "fleet.yaml", **settings)


@pytest.mark.parametrize("path", sorted(FLEETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_shipped_fleet_loads_by_name(path):
    assert load_fleet(path.stem).spec.name == path.stem


def test_a_type_is_spelt_out_under_a_components_own_keys(tmp_path):
    left, other = load(tmp_path).spec.components.values()
    assert (left.life.scale, other.life.scale, other.life.shape) == (150, 90, 1.5)
    assert (other.actions["service"].cost, other.actions["service"].duration.mean) == (7, 2)


def test_a_state_table_reads_the_same_however_it_was_typed(tmp_path):
    typed = "Status;AGE;Component;Asset\r\nDown;6,0;NO;007\r\n\r\nok;5;Left;007\r\n"
    assert load(tmp_path, state=typed).state == load(tmp_path).state
    assert load(tmp_path).assets == ("007",)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("penalty", "penalti", r"line 6.*Did you mean 'penalty'"),
        ("penalty: 1000, ", "", r"line 6.*add its penalty"),
        ("{pumps: 0.9}", "{pump: 0.9}", r"missions\.patrol\.reliability.*Did you mean 'pumps'"),
        ("{pumps: 0.9}", "{pumps: 90}", r"line 6.*pumps"),
        ("low: 10", "low: 30", r"line 3.*low must be under high"),
        ("count: 2", "count: two", r"line 4.*crews\.count"),
        ("left: pump", "left: pomp", r"line 15, component 'left'.*Did you mean 'pump'"),
        ("cost: 7", "cots: 7", r"line 16.*Did you mean 'cost'"),
        ("shape: 1.5", "shape: -1", r"line 9.*shape"),
        ("age_factor: 0.5", "rul_gain: 5", "rul_gain is for monitored"),
        ("duration: 2", "duration: 2, spares: {seal: 1}", "spares.*'seal'"),
        ("    components:", "    needs: 3\n    components:", "needs 3 of 2"),
        ("format: 1", "format: 2", "newer"),
        ("state.csv", "gone.csv", r"gone\.csv does not exist"),
        ("format: 1", "unavailable: [008]", "unavailable.*'008'"),
        ("format: 1", "pinned: [{asset: 007, component: no, action: service}]", "does not suit"),
        ("left: pump", "left: {life: {dist: forecast}}", "add its cycles"),
    ],
)
def test_a_fault_in_the_fleet_file_is_placed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"fleet\.yaml.*{message}"):
        load(tmp_path, FLEET.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("left", "lefty", "line 2.*Did you mean 'left'"),
        (",no,", ",left,", "line 3.*twice"),
        (",5,", ",-5,", "line 2.*0 or more"),
        (",5,", ",,", "line 2.*0 or more"),
        ("failed", "poorly", "line 3.*poorly"),
        ("007,no", "008,no", "'007' has no row for 'no'"),
    ],
)
def test_a_fault_in_the_state_table_is_placed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"state\.csv.*{message}"):
        load(tmp_path, state=STATE.replace(old, new))


def test_a_monitored_part_needs_a_unit_with_samples(tmp_path):
    fleet = MONITORED.replace("hours: 50", "hours: 50, cycles: 5")
    state = "asset,component,age,status,unit\na,left,,working,9\na,no,6,failed,\n"
    (tmp_path / "rul.csv").write_text("unit,rul\n8,50\n")
    with pytest.raises(InputError, match="left is monitored"):
        load(tmp_path, fleet)
    with pytest.raises(InputError, match="Pass rul_samples"):
        load(tmp_path, fleet, state)
    with pytest.raises(InputError, match=r"rul\.csv has no unit '9'"):
        load(tmp_path, fleet, state, rul_samples=tmp_path / "rul.csv")


def test_a_stored_fleet_and_plan_of_format_1_still_open():
    folder = Path(__file__).parents[1] / "fixtures" / "fleet_format_1"
    stored = load_plan(folder / "plan.json")
    again = score(load_fleet(folder / "fleet.yaml"), stored)
    assert not again.violations
    assert again.cost.total == pytest.approx(stored.cost.total)
    assert [floor.after for floor in again.reliability] == pytest.approx(
        [floor.after for floor in stored.reliability]
    )
