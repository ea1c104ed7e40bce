package dev.engineruntime.spring.internal.endpoint;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Browser;
import dev.engineruntime.spring.fixture.Feed;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.Steerable;
import dev.engineruntime.spring.internal.watch.WorkState;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.springframework.scheduling.annotation.Scheduled;

class WorkPageIT extends JobsFixture {

    private static final String SHOW = "engine.web.show-messages: true\n";
    private static final String STEERABLE = "dev.engineruntime.spring.fixture.Steerable";

    private Browser browser;

    @BeforeEach
    void openBrowser() {
        browser = new Browser();
    }

    @AfterEach
    void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    // The fixtures count as the application's code, and the test's own waits must not show as hangs.
    @Override
    public App watching(Server server, String yaml) {
        return super.watching(server, yaml)
                .set("engine.watch.ignore=" + App.class.getName() + "," + Browser.class.getName());
    }

    @Test
    void itSaysWhichJobHangsWhereWhomItBlocksAndTheCure() throws IOException {
        browser.open(twoJobs(Server.TOMCAT, SHOW + "engine.watch: {slow-after: 2s, late-after: 2s}")
                .start());
        browser.awaitText("#headline", "No trouble in ", " pieces of watched work");
        assertThat(browser.text("#hidden")).isEmpty();

        nightly.hangOnce();
        browser.awaitText("#headline", "reports-nightly is slow at Steerable.java:", ", and 2 more need a look");
        browser.awaitText(
                "#attention .problem",
                STEERABLE + ".waitHere",
                "It holds up mail-send",
                "engine.modules.reports-nightly.adopt: true\nengine.modules.reports-nightly.run-timeout: 10m");
        browser.awaitText("#work-rows", "Blocked by reports-nightly", "overdue", "Every 20ms");
        PageRules.check(browser, "work-few");

        // The message counts the seconds, and the cure must stay selected meanwhile.
        browser.click("#attention .yaml");
        String before = browser.text("#attention .message");
        eventually(() -> assertThat(browser.text("#attention .message")).isNotEqualTo(before));
        assertThat((String) browser.driver.executeScript("return getSelection().toString()"))
                .contains("run-timeout: 10m");
    }

    @ParameterizedTest
    @CsvSource({
        "'', engine.web.show-messages=true",
        "'engine.web.show-messages: false', remove engine.web.show-messages=false"
    })
    void hiddenMessagesAreExplainedOnce(String yaml, String remedy) throws IOException {
        nightly.hangOnce();
        browser.open(twoJobs(Server.TOMCAT, IMPATIENT + yaml).start());
        browser.awaitText("#attention", "run-timeout: 10m", "It holds up mail-send");
        browser.awaitText("#events", "reports-nightly");
        assertThat(browser.text("#hidden")).contains("are hidden", remedy);
        assertThat(browser.text("body"))
                .containsOnlyOnce("show-messages")
                .doesNotContain("Hidden", "Steerable", "undefined");
        PageRules.check(browser, "work-hidden");
    }

    @Test
    void aDeadThreadHasItsLineAndTheLastResortAsItsCure() throws IOException {
        Feed feed = new Feed();
        App app = watching(Server.TOMCAT, SHOW + "engine.watch.packages: " + Feed.class.getPackageName())
                .bean("feed", feed)
                .start();
        awaitWork(app, "feed-reader", "OK");
        browser.open(app);
        feed.next.complete("<b>no number</b>");
        browser.awaitText("#headline", "feed-reader is dead at Feed.java:");
        assertThat(browser.text("#attention"))
                .contains("NumberFormatException", "<b>no number</b>", "engine.last-resort.dead-after: 5m")
                .doesNotContain("It was thrown at", "adopt");
        assertThat(browser.text("#work-rows tr")).contains("feed-reader", "1 failure");
        PageRules.check(browser, "work-dead");
    }

    @Test
    void workThatCannotBeReadIsCountedAndIsNoTrouble() {
        ExecutorService opaque = Executors.unconfigurableExecutorService(Executors.newCachedThreadPool());
        App app = watching(Server.TOMCAT, SHOW).bean("archive", opaque).start();
        browser.open(app);
        browser.awaitText("#headline", "No trouble in ", "Besides those, 1 cannot be read");
        assertThat(browser.text("#attention")).isEmpty();
        assertThat(browser.text("#work-rows tr")).contains("archive", "unknown", "--add-opens");
    }

    @Test
    void anEmptyListIsNotCalledWell() throws IOException {
        browser.open(app(Server.TOMCAT).set("engine.watch.enabled=false").start());
        browser.awaitText("#headline", "Nothing is watched");
        assertThat(browser.text("#coverage")).contains("engine.watch.enabled");
        assertThat(browser.count("#summary.good")).isZero();
        PageRules.check(browser, "work-none");
    }

    // No one application has all of these at once, so the page gets the real reports with another list of work.
    @Test
    void eachTroubleHasItsOwnCure() throws IOException {
        browser.open(app(Server.TOMCAT).start());
        browser.awaitText("#headline", "No trouble");
        reportWork("""
                {id: 'threads', kind: 'threads', state: 'SLOW', waitingAt: 'shop.Cart.pay(Cart.java:7)', waitingFor: 'socket', waits: [
                  {waitingAt: 'shop.Cart.pay(Cart.java:7)', waitingFor: 'socket', threads: 12, since},
                  {waitingAt: 'shop.Stock.take(Stock.java:9)', waitingFor: 'lock', threads: 1, since}]}""");
        browser.awaitText("#headline", "13 threads hang");
        browser.click("#attention summary");
        assertThat(browser.text("#attention"))
                .contains(
                        "Cart.java:7",
                        "Waiting for a socket: 12 threads",
                        "Stock.java:9",
                        "Waiting for a lock: 1 thread")
                .contains("engine.last-resort.hung-after: 1h", "engine.watch.ignore: shop.Cart.pay");

        reportWork("""
                {id: 'org.springframework.kafka.KafkaListenerEndpointContainer#0', kind: 'kafka', state: 'DEAD', description: 'Orders.place on orders',
                  adoptWith: 'engine.modules[org.springframework.kafka.KafkaListenerEndpointContainer#0].adopt=true'},
                {id: 'deadlocks', kind: 'deadlocks', state: 'DEAD', adoptWith: 'engine.modules.deadlocks.adopt=true'},
                {id: 'clock-timer', kind: 'timer', state: 'DEAD', failures: 1, lastResortAt: new Date(serverNow() + 3600000).toISOString()},
                {id: 'mail-send', kind: 'async', state: 'SLOW', runs: 1},
                {id: 'reports-sales', kind: 'scheduled', state: 'SLOW', runs: 1, waitingFor: 'socket', adoptWith: 'engine.modules.reports-sales.adopt=true'},
                {id: 'dataSource', kind: 'connections', state: 'LATE'},
                {id: 'web-server', kind: 'executor', state: 'DEGRADED'},
                {id: 'prices-feed', kind: 'subscription', state: 'OFF'},
                {id: 'org.springframework.amqp.rabbit.RabbitListenerEndpointContainer#3', kind: 'rabbit', state: 'UNKNOWN'}""");
        browser.awaitText("#headline", "Orders.place on orders is dead, and 6 more need a look");
        assertThat(browser.text("#coverage")).contains("8 pieces of watched work, and 1 more cannot be read");
        assertThat(browser.text("#work-rows"))
                .contains("Unnamed rabbit listener 3")
                .doesNotContain("EndpointContainer");
        browser.click("#attention .fold");
        assertThat(problem("kafka"))
                .contains("\"engine.modules[org.springframework.kafka.KafkaListenerEndpointContainer#0].adopt\": true");
        assertThat(problem("deadlocks")).contains("dead-after");
        assertThat(problem("clock-timer"))
                .containsPattern("a new process in \\d+ min")
                .doesNotContain("dead-after");
        assertThat(problem("mail-send")).contains("hung-after").doesNotContain("run-timeout");
        assertThat(problem("reports-sales")).contains("run-timeout", "socket reads ignore an interrupt", "hung-after");
        assertThat(problem("dataSource")).contains("once a connection is free");
        assertThat(problem("web-server")).contains("once a thread is free");
        PageRules.check(browser, "work-cures");
    }

    @Test
    void theGlossaryHasEveryState() throws IOException {
        List<String> states = Stream.of(WorkState.values(), ModuleState.values())
                .flatMap(Stream::of)
                .map(String::valueOf)
                .toList();
        assertThat(PageRules.unexplained(states)).isEmpty();
        assertThat(PageRules.unexplained(List.of("Active window"))).containsExactly("active", "window");
    }

    @Test
    void amongThreeHundredTheTroubledComeFirstTheRestFoldsAndAnAdoptedJobCanBeTriggered() throws IOException {
        record Nightly(Runnable body) {
            @Scheduled(cron = "0 0 0 29 2 *")
            void sync() {
                body.run();
            }
        }
        App app = twoJobs(Server.TOMCAT, """
                engine: {web.show-messages: true, modules.tenant7-sync.adopt: true}
                management.endpoint.engine.access: unrestricted
                """);
        Steerable tenants = new Steerable();
        IntStream.range(0, 295).forEach(i -> app.bean("tenant" + i, new Nightly(tenants)));
        nightly.toThrow = new IllegalStateException("<img src=x> is no report");
        browser.open(app.start());
        awaitWork(app, "web-server", "OK");
        int all = allWork(app).size();
        browser.awaitText("#headline", "reports-nightly is failing");
        browser.awaitText("#work-note", "Show " + (all - 20) + " more");
        assertThat(browser.count("#work-rows tr")).isEqualTo(20);
        assertThat(browser.text("#work-rows tr")).contains("reports-nightly", "<img src=x> is no report");
        assertThat(browser.text("#work-rows")).doesNotContain("taskScheduler", "deadlocks");
        assertThat(browser.count("img")).isZero();
        PageRules.check(browser, "work-many");

        browser.click("#work-note .fold");
        assertThat(browser.count("#work-rows tr")).isEqualTo(all).isGreaterThan(300);
        browser.click("#work-note .fold");
        browser.driver.findElement(By.id("work-filter")).sendKeys("tenant7-");
        browser.awaitText("#work-note", "Showing 1 of " + all);
        browser.command("#work-rows [data-key=trigger]", "by hand");
        browser.awaitText("#toast", "Trigger tenant7-sync: done");
        eventually(() -> assertThat(tenants.begun).hasValue(1));
    }

    private String problem(String id) {
        return browser.text("#attention [data-id*='" + id + "']");
    }

    private void reportWork(String entries) {
        browser.driver.executeScript("""
                const since = new Date().toISOString();
                const work = [%s].map(entry => ({since, ...entry}));
                const real = window.realFetch ??= window.fetch;
                window.fetch = async (path, options) => path === 'work' ? Response.json({work}) : real(path, options);
                """.formatted(entries));
    }
}
