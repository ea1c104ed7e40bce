package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** For tests of a listener that is only watched beside one that is adopted. */
abstract class TwinsFixture extends WorkFixture {

    /** Adopts every listener of the kind, other than {@code watched}. */
    App adopting(String kind, String yaml) {
        return watching(yaml)
                .set(
                        "engine.adopt.kinds=" + kind,
                        "engine.modules.watched.adopt=false",
                        "engine.modules.adopted.check.interval=100ms");
    }

    static String awaitMessage(App app, String id, String state) {
        return awaitWork(app, id, state).path("message").asString();
    }

    static EngineFailure awaitFailure(App app, String id) {
        eventually(() -> assertThat(app.module(id).lastFailure()).isNotNull());
        return app.module(id).lastFailure();
    }

    static void assertLeftAlone(App app, String id) {
        assertThat(app.module(id).lastFailure()).isNull();
        assertThat(app.module(id).restartCount()).isZero();
        assertThat(stateChanges(app, id)).doesNotContain("DEAD");
        assertThat(app.runtime().status().live()).isTrue();
    }

    /** Restarts it twenty times, each with ten more numbered messages on their way, and waits for them all. */
    static void assertNoneLostInTwentyRestarts(App app, Twin twin, Consumer<String> send) {
        twin.onMessage = message -> Twin.work(ofMillis(3));
        List<String> sent = new ArrayList<>();
        for (int restart = 0; restart < 20; restart++) {
            int before = twin.handled.size();
            for (int i = 0; i < 10; i++) {
                sent.add("number-" + sent.size());
                send.accept(sent.get(sent.size() - 1));
            }
            await().atMost(ofSeconds(60)).pollInterval(ofMillis(1)).until(() -> twin.handled.size() > before);
            app.runtime().restartModule(twin.getId());
        }
        eventually(() -> assertThat(twin.handled).containsAll(sent));
        assertThat(twin.handled).doesNotHaveDuplicates();
        assertThat(app.module(twin.getId()).lastFailure()).isNull();
    }
}
