"""The library: an application loads its config through the engine that the editor uses."""

from configlens.runtime.config import Config as Config
from configlens.runtime.environment import load_env as load_env
from configlens.runtime.environment import load_with_schema as load_with_schema
from configlens.runtime.errors import CircularReferenceError as CircularReferenceError
from configlens.runtime.errors import ConfigError as ConfigError
from configlens.runtime.errors import ParseError as ParseError
from configlens.runtime.errors import PathNotFoundError as PathNotFoundError
from configlens.runtime.errors import ResolverError as ResolverError
from configlens.runtime.errors import StructuralValidationError as StructuralValidationError
from configlens.runtime.errors import TypeValidationError as TypeValidationError
from configlens.runtime.resolvers import ResolvedValue as ResolvedValue
from configlens.runtime.resolvers import Resolver as Resolver
from configlens.runtime.validating import validate_input as validate_input
from configlens.runtime.validating import validate_output as validate_output
