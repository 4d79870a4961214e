import pytest

from fleetready._prognostics.settings import ModelSettings
from fleetready._prognostics.training import train
from fleetready._sensors.simulator import simulate_engines


@pytest.fixture(scope="session")
def engines():
    return simulate_engines(40, seed=20)


@pytest.fixture(scope="session")
def unseen():
    return simulate_engines(40, seed=21)


@pytest.fixture(scope="session")
def model(engines):
    """Small and briefly trained, but good enough to be judged."""
    return train(engines, ModelSettings(hidden=16, folds=2, epochs=6), device="cpu")
