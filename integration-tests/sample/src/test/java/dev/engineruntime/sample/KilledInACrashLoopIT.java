package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KilledInACrashLoopIT {

    private static final String CAUSE = "The warehouse refused the connection";

    @TempDir
    Path folder;

    @Test
    void theNextProcessSaysSoWithTheCauseOfTheLoopOnItsPageAndInItsLog() throws Exception {
        String chromium = Tools.require("chromium");
        try (Sample sample = new Sample(
                "engine.story.directory=" + folder.resolve("stories"),
                "engine.failure-policy.startup-readiness-delay=0",
                "engine.defaults.backoff.initial=200ms")) {
            Client client = sample.client;
            client.awaitReady();
            client.crashTheRelay(4);
            sample.sigkill();
            assertThat(sample.awaitExit()).isEqualTo(137);

            sample.start();
            client.awaitReady();
            assertThat(client.at("/engine/runtime-story", "/previousRuns/0/end"))
                    .isEqualTo("killed");
            assertThat(sample.log().lines().filter(line -> line.contains("The previous run")))
                    .singleElement()
                    .asString()
                    .contains("'killed'", "crash loop", CAUSE);
            Tools.eventually(() -> assertThat(previousRunsOnThePage(chromium, client))
                    .contains(
                            "The previous process was killed",
                            "Module 'outboxRelay' was in a crash loop",
                            "ConnectException: " + CAUSE));
        }
    }

    private String previousRunsOnThePage(String chromium, Client client) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                chromium,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + Path.of("target", "chromium").toAbsolutePath(),
                "--virtual-time-budget=900",
                "--dump-dom"));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        command.add("http://127.0.0.1:" + client.port() + "/engine/ui");
        String page = Tools.run(command.toArray(String[]::new));
        // Not the whole page, whose script has some of the same words.
        return page.replaceFirst("(?s).*?(<section id=\"previous\".*?</section>).*", "$1");
    }
}
