from tests.support.client import Client


def test_info_and_the_resolved_view(tmp_path):
    with Client(tmp_path) as client:
        client.write("#- .env\nA=1\n#- a.schema.yaml\nproperties: {a: {type: integer}}")
        client.open("a.yaml", "a: ${env:A}\nb: ${ssm:/b}")
        uri = client.uri("a.yaml")
        assert client.command("configlens.info", uri)["summary"] == "a.schema.yaml"
        assert client.command("configlens.resolved", uri)["text"] == (
            '# a.yaml in the environment default\na: 1\nb: "${ssm:/b}"\n'
        )
        client.settled("a.yaml")
        client.write("#- .env\nA=2")

        def change_was_announced():
            announced = any(
                message.get("method") == "$/configlens/changed" for message in client.received
            )
            client.received.clear()
            return announced and "a: 2" in client.command("configlens.resolved", uri)["text"]

        client.wait_for(change_was_announced)
        assert client.command("configlens.info", client.uri("nope.yaml")) is None


OVERLAID = """
    port: ${env:PORT}
    password: ${env:PASSWORD}
    #- config.prod.yaml
    port: ${env:PORT}
    #- .env
    PORT=80
    PASSWORD=one
    #- .env.prod
    PORT=eighty
    PASSWORD=two
    #- config.schema.yaml
    properties: {port: {type: integer}}
"""


def test_one_side_of_a_comparison_marks_a_secret_that_differs(tmp_path):
    with Client(tmp_path) as client:
        client.write(OVERLAID)
        uri = client.uri("config.yaml")
        assert client.command("configlens.resolved", uri, "prod", "default")["text"].split("\n")[
            1:3
        ] == [
            "port: eighty  # invalid: expected integer",
            'password: "[REDACTED]"  # differs from default',
        ]
        assert client.command("configlens.info", uri)["environment"] == "default"
        request = {"command": "configlens.resolved", "arguments": [uri, "qa"]}
        refusal = client.answer_to(client.send_request("workspace/executeCommand", request))
        assert refusal["error"]["message"] == "This file's environments are: default, prod"


def test_a_diagnostic_names_its_environment_first(tmp_path):
    with Client(tmp_path) as client:
        client.write(OVERLAID)
        client.open("config.prod.yaml")
        (diagnostic,) = client.settled("config.prod.yaml", ["coercion-failed"])
        assert diagnostic["message"].startswith('In prod: Cannot coerce "eighty"')
