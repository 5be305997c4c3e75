"""Print each dependency at the lowest version that pyproject.toml allows."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    for requirement in project["dependencies"] + project["optional-dependencies"]["postgres"]:
        assert ">=" in requirement, f"{requirement} needs a lowest version"
        print(requirement.replace(">=", "=="))
