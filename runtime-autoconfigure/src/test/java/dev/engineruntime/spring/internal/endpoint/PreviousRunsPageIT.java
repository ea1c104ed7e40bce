package dev.engineruntime.spring.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Browser;
import dev.engineruntime.spring.fixture.Server;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PreviousRunsPageIT extends AppFixture {

    @TempDir
    Path folder;

    @Test
    void itShowsHowTheLastRunEndedAsTextAndFoldsTheRestAway() throws IOException {
        try (Browser browser = new Browser()) {
            App first = recorded();
            browser.open(first);
            browser.awaitText("#headline", "No trouble");
            assertThat(browser.count("#previous[hidden]")).isOne();
            first.close();
            App second = recorded();
            crash("relay", new ConnectException("<img src=x> refused the connection"));
            second.close();

            browser.open(recorded());
            browser.awaitText("#previous", "The previous process failed", "ConnectException: <img src=x> refused");
            assertThat(browser.text("#previous")).contains("1 run before that").doesNotContain("An earlier process");
            browser.click("#previous > details:first-of-type > summary");
            browser.click("#previous > details:last-of-type > summary");
            browser.awaitText(
                    "#previous", "The runtime has failed", "The runtime stopped", "An earlier process stopped");
            assertThat(browser.count("#previous img")).isZero();
            PageRules.check(browser, "previous");
        }
    }

    private App recorded() {
        return app(Server.TOMCAT)
                .set(
                        "engine.story.directory=" + folder,
                        "engine.web.show-messages=true",
                        "engine.defaults.restart=never")
                .bean("clock", clock)
                .module("relay", new Traced())
                .start();
    }
}
