package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.spring.internal.endpoint.ChangingWarnings;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WorkReport;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/** For tests of watched and adopted work. It runs on real threads and real time, with short limits. */
abstract class WorkFixture extends AppFixture {

    /** An application that looks at its work often, and restarts it at once. Its keys are given as YAML. */
    App watching(Server server, String yaml) {
        return app(server)
                .yaml(yaml)
                .set(
                        "engine.watch.interval=50ms",
                        "engine.defaults.backoff.initial=50ms",
                        "engine.defaults.backoff.max=200ms");
    }

    App watching(String yaml) {
        return watching(Server.NONE, yaml);
    }

    /** The entries of the report, as JMX and the web get them. */
    static List<JsonNode> allWork(App app) {
        Json report = new WorkReport(null).of(app.context.getBean(Watch.class).reportedAfresh());
        return JsonMapper.shared()
                .valueToTree(report.map())
                .get("work")
                .valueStream()
                .toList();
    }

    static JsonNode work(App app, String id) {
        return allWork(app).stream()
                .filter(entry -> entry.get("id").asString().equals(id))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    /** Waits for the state, and returns the entry as it then was. */
    static JsonNode awaitWork(App app, String id, String state) {
        return awaitWork(app, id, entry -> entry.path("state").asString().equals(state));
    }

    static JsonNode awaitWork(App app, String id, Predicate<JsonNode> wanted) {
        AtomicReference<JsonNode> seen = new AtomicReference<>();
        eventually(() -> {
            seen.set(work(app, id));
            assertThat(wanted.test(seen.get()))
                    .as("%s among %s", id, allWork(app))
                    .isTrue();
        });
        return seen.get();
    }

    /** Waits until so many more runs have ended. */
    static JsonNode awaitRuns(App app, String id, int more) {
        long before = work(app, id).path("runs").asLong();
        return awaitWork(app, id, entry -> entry.path("runs").asLong() >= before + more);
    }

    /** The states that the timeline has for this work. */
    static List<Object> stateChanges(App app, String id) {
        return app.runtime().timeline().stream()
                .filter(event -> event.type().equals("work_changed")
                        && id.equals(event.details().get("work")))
                .map(event -> event.details().get("state"))
                .toList();
    }

    static List<String> warnings(App app) {
        List<?> ofModules = (List<?>) app.context
                .getBean(HostedEngine.class)
                .reports()
                .diagnostics()
                .map()
                .get("warnings");
        return Stream.concat(
                        ofModules.stream().map(String::valueOf),
                        app.context.getBean(ChangingWarnings.class).all().stream())
                .toList();
    }

    static CommandRefusedException.Reason refusalOf(Runnable command) {
        CommandRefusedException refused = catchThrowableOfType(CommandRefusedException.class, command::run);
        assertThat(refused).as("the refusal").isNotNull();
        return refused.reason();
    }
}
