"""Converting Elixir types and specs to signatures and schemas."""

import pytest

from configlens.schema.importers.shapes import signature_text
from configlens.schema.importers.signature import read_signature

MODULE = """
#- app.ex
defmodule MyApp do
  @typedoc "A customer, é"
  @type user :: %{id: integer(), name: String.t()}
  @opaque token :: binary()
  @type tree :: %{children: [tree]}
  @type page(item) :: %{items: [item]}
  @type one :: [two]
  @type two :: [three]
  @type three :: [four]
  @type four :: integer()

  @spec search(String.t()) :: [map()]
  @spec search(String.t(), integer()) :: [map()]
  def search(query, limit \\\\ 10), do: []

  @spec get_user(integer()) :: {:ok, user()} | {:error, :not_found}
  def get_user(id) when id > 0, do: nil

  @spec put(map(), at :: t, t) :: :ok when t: float()
  def put(%{} = _user, _, 0), do: :ok

  @spec complex(pid()) :: any()
  defmodule Inner do
    @type one :: boolean()
  end
  @type subject :: SUBJECT
end
"""


def converted(run, name, subject="any()", *flags):
    return run(
        MODULE.replace("SUBJECT", subject),
        "from-elixir",
        "app.ex",
        name,
        "--format",
        "signature",
        *flags,
    )


ROWS = {
    ":string": "String.t(), binary(), DateTime.t(), Date.t(), Time.t(), NaiveDateTime.t()",
    ":int": "integer(), non_neg_integer(), pos_integer(), timeout(), 1..5, -1 | 1",
    ":float": "float(), number(), integer | float",
    ":bool": "boolean(), true | false, Inner.one()",
    ":keyword": "atom(), module(), :a | :b",
    ":any": "any(), term()",
    "[:int]": "list(integer()), [integer()], nonempty_list(integer)",
    ":map": "map(), %{optional(atom()) => integer()}, keyword(), %URI{}",
    "{key :int}": "%{key: integer()}, keyword(integer()), [key: integer], %__MODULE__{key: 1}",
    "{a :int?}": "%{optional(:a) => integer}, %{a: integer | nil}",
    ":int?": "integer() | nil, nil | (integer)",
    "{items [:bool]}": "page(boolean)",
    "[[:int]]": "two",
}


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        *((written, text) for text, row in ROWS.items() for written in row.split(", ")),
        ("{:ok, integer} | {:error, binary}", "{result :int, error :string?}"),
        ("{:ok, integer} | {:err, :a} | {:error, :b}", "{result :int, error :keyword?}"),
    ],
)
def test_each_elixir_type_converts(run, generated, written, expected):
    result = converted(run, "subject", written)
    assert (result.stdout, result.stderr) == (expected + "\n", "")
    assert signature_text(read_signature(expected)) == expected
    generated(MODULE.replace("SUBJECT", written), "from-elixir", "app.ex", "subject")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("search", "(query :string, limit :int) -> [:map]"),
        ("MyApp.search/1", "(query :string) -> [:map]"),
        ("get_user", "(id :int) -> {result {id :int, name :string}, error :keyword?}"),
        ("put", "(user :map, at :float, arg3 :float) -> :keyword"),
    ],
)
def test_functions(run, name, expected):
    assert converted(run, name).output == expected + "\n"


@pytest.mark.parametrize(
    ("written", "expected", "warning"),
    [
        ("token", ":any", "token is opaque"),
        ("tree", "{children [:any]}", "app.ex:5:30: tree refers to itself"),
        ("one", "[[[:any]]]", "four is more than 3 custom types deep"),
        ("Other.t()", ":any", "not defined in this file"),
        ("integer | binary", ":any", "mixes types"),
    ],
)
def test_what_becomes_any(run, written, expected, warning):
    result = converted(run, "subject", written)
    assert (result.exit_code, result.stdout) == (0, expected + "\n")
    assert warning in result.stderr
    assert converted(run, "subject", written, "--mode", "strict").exit_code == 2


@pytest.mark.parametrize(
    ("name", "written", "message"),
    [
        ("complex", "any", "app.ex:22:17: The type pid() is not supported"),
        ("subject", "reference()", "use a string identifier"),
        ("subject", "port()", "avoid it"),
        ("subject", "fun()", "no place in a signature"),
        ("subject", "(integer -> integer)", "no place in a signature"),
        ("subject", "MapSet.t(integer)", "convert it to a list"),
        ("subject", "tuple()", "convert it to a list or a map"),
        ("subject", "[{integer, integer}]", "convert it to a list or a map"),
        ("subject", "%{a: [}", "valid Elixir"),
        ("serach", "any", "did you mean search?"),
        ("search/3", "any", "there is MyApp.search/1 or MyApp.search/2"),
        ("one", "any", "name MyApp.one/0 or MyApp.Inner.one/0"),
    ],
)
def test_errors(run, name, written, message):
    result = converted(run, name, written)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_strict_mode_wants_the_arity(run):
    assert "is ambiguous" in converted(run, "search", "any", "--mode", "strict").stderr
    assert converted(run, "search/2", "any", "--mode", "strict").exit_code == 0


def test_a_schema_says_more_than_a_signature(generated):
    text = MODULE.replace("SUBJECT", "%{n: pos_integer, d: Date.t(), k: keyword(1..2), u: user}")
    found = generated(text, "from-elixir", "app.ex", "subject")["properties"]
    assert found["n"] == {"type": "integer", "minimum": 1}
    assert found["d"] == {"type": "string", "format": "date"}
    assert found["k"]["additionalProperties"] == {"type": "integer", "minimum": 1, "maximum": 2}
    assert found["u"]["description"] == "A customer, é"


def test_end_to_end(check_end_to_end):
    check_end_to_end("#- a.ex\n@type t :: %{port: pos_integer()}", "from-elixir", "a.ex", "t")
