package dev.engineruntime.spring.internal.endpoint;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Browser;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Steerable;
import java.io.IOException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.springframework.scheduling.annotation.Scheduled;

class WorkPageIT extends JobsFixture {

    @Test
    void itSaysWhichJobHangsWhereWhomItBlocksAndHowToAdoptIt() throws IOException {
        try (Browser browser = new Browser()) {
            App app = twoJobs(
                            Server.TOMCAT,
                            "engine.watch: {slow-after: 2s, late-after: 2s}\nengine.web.show-messages: true")
                    .start();
            browser.open(app);
            browser.awaitText("#headline", "All is well with 5 pieces of watched work");

            nightly.hangOnce();

            browser.awaitText("#headline", "reports-nightly is slow, and 2 more need a look");
            browser.awaitText(
                    "#attention",
                    "It waits at dev.engineruntime.spring.fixture.Steerable.waitHere(Steerable.java:",
                    "It holds up mail-send",
                    "engine.modules.reports-nightly.adopt: true\nengine.modules.reports-nightly.run-timeout: 10m");
            browser.awaitText(
                    "#work-rows",
                    "Blocked by reports-nightly",
                    "overdue",
                    "Every 20ms",
                    "engine.modules.mail-send.adopt: true");
            browser.screenshot("work-few");
        }
    }

    @Test
    void amongThreeHundredTheTroubledComeFirstAndAnAdoptedJobCanBeTriggered() throws IOException {
        record Nightly(Runnable body) {

            @Scheduled(cron = "0 0 0 29 2 *")
            void sync() {
                body.run();
            }
        }
        try (Browser browser = new Browser()) {
            App app = twoJobs(Server.TOMCAT, """
                    engine: {web.show-messages: true, modules.tenant7-sync.adopt: true}
                    management.endpoint.engine.access: unrestricted
                    """);
            Steerable tenants = new Steerable();
            IntStream.range(0, 295).forEach(i -> app.bean("tenant" + i, new Nightly(tenants)));
            nightly.toThrow = new IllegalStateException("<img src=x> is no report");
            browser.open(app.start());

            browser.awaitText("#headline", "reports-nightly is failing");
            assertThat(browser.count("#work-rows tr")).isEqualTo(300);
            assertThat(browser.text("#work-rows tr")).contains("reports-nightly", "<img src=x> is no report");
            assertThat(browser.count("img")).isZero();
            browser.screenshot("work-many");

            browser.driver.findElement(By.id("work-filter")).sendKeys("tenant7-");
            browser.awaitText("#work-note", "Showing 1 of 300");
            browser.command("#work-rows [data-key=trigger]", "by hand");
            browser.awaitText("#toast", "Trigger tenant7-sync: done");
            eventually(() -> assertThat(tenants.begun).hasValue(1));
        }
    }
}
