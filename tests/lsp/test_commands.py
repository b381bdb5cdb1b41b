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
