import httpx
import pytest

from agency.web.app import create_app
from tests.batches import article, batch, url_of


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.mark.anyio
async def test_the_factory_serves_the_agency_that_the_environment_names(agency, monkeypatch):
    agency.deposit(batch(article("10.5555/a")))
    for name, value in agency.env.items():
        monkeypatch.setenv(name, value)
    app = create_app()
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url=agency.url)
    async with app.router.lifespan_context(app), client:
        assert (await client.get("/10.5555/a")).headers["location"] == url_of("10.5555/a")
    app.state.service.database.close()
