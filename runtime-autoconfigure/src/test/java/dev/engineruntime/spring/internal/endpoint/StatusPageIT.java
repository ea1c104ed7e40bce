package dev.engineruntime.spring.internal.endpoint;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Browser;
import dev.engineruntime.spring.fixture.ManualLifecycle;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.internal.web.SecurityTest;
import java.io.IOException;
import java.net.ConnectException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

class StatusPageIT extends AppFixture {

    private static final String OPEN = "management.endpoint.engine.access=unrestricted";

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

    @Test
    void itSaysWhatTheDrainWaitsForAndWhatItGaveUpOn() throws IOException {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .module("a", new Traced())
                .bean("<b>uploads</b>", new DrainParticipant() {
                    @Override
                    public int inFlight() {
                        return 3;
                    }
                })
                .set("engine.drain.delay=5s", "engine.drain.request-timeout=2s")
                .start();
        browser.open(app);
        App.inBackground(app.runtime()::stop);
        browser.awaitText("#headline", "Draining: still serving");

        clock.advance(ofSeconds(5));
        browser.awaitText("#headline", "Draining: waiting for <b>uploads</b> (3)");
        browser.awaitText("#attention", "3 in flight", "engine.drain.request-timeout, which ends in");
        PageRules.check(browser, "draining");

        clock.advance(ofSeconds(2));
        browser.awaitText("#attention", "3 in flight when the time was up");
        assertThat(browser.text("#attention")).containsIgnoringCase("The drain gave up on");
    }

    @Test
    void itSaysWhatFailedWhyAndWhatHappensNextAndWhenTheApplicationIsGone() throws IOException {
        App app = shop().set(OPEN);
        CompletableFuture<Void> starting = App.inBackground(app::start);
        App.eventually(() -> assertThat(trace).hasSize(2));
        clock.advance(ofSeconds(10));
        starting.join();
        browser.open(app);
        browser.awaitText("#headline", "No trouble in 7 modules");
        assertThat(browser.count("#graph path")).isEqualTo(6);

        clock.advance(ofSeconds(70));
        crash("searchIndexer", new TimeoutException("The index did not answer"));
        clock.advance(ofSeconds(45));
        for (int wait : new int[] {4, 8, 13, 21, 3}) {
            crash("outboxRelay", new ConnectException("The warehouse refused the connection"));
            clock.advance(ofSeconds(wait));
        }
        browser.awaitText("#headline", "outboxRelay crashed");
        App.eventually(() -> {
            assertThat(browser.text("#attention"))
                    .contains("ConnectException: The warehouse refused the connection", "after 5 failures in a row")
                    .containsPattern("Restarts in \\d+ s");
            assertThat(browser.text("#tiles"))
                    .contains("DOWN", "Required module outboxRelay is CRASH_LOOP_BACKOFF", "Backoff");
            assertThat(browser.count("#timeline .mark")).isEqualTo(6);
            assertThat(browser.count("#waterfall .bar")).isEqualTo(7);
        });
        String light = background();
        PageRules.check(browser, "light");
        browser.preferColours("dark");
        assertThat(background()).isNotEqualTo(light);
        PageRules.check(browser, "dark");

        app.close();
        browser.awaitText("#gone", "The application is not answering", "What you see is from");
    }

    @Test
    void aModuleInAStreakIsRecoveringUntilTheStreakEnds() throws IOException {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .module("relay", new Traced())
                .set("engine.web.show-messages=true")
                .start();
        for (int i = 0; i < 3; i++) {
            crash("relay", new TimeoutException("The warehouse hangs"));
            clock.advance(ofSeconds(10));
        }
        assertThat(app.module("relay").state()).isEqualTo(ModuleState.RUNNING);
        browser.open(app);
        browser.awaitText("#headline", "relay");
        assertThat(browser.text("#headline")).isEqualTo("relay is recovering");
        assertThat(browser.text("#attention")).contains("3 failures in a row", "TimeoutException: The warehouse hangs");
        assertThat(browser.text("#graph")).contains("recovering");
        assertThat(browser.count("#summary.good, .node.good")).isZero();
        PageRules.check(browser, "recovering");

        clock.advance(ofSeconds(60));
        browser.awaitText("#headline", "No trouble in 1 module");
    }

    @Test
    void whatIsOffOrStoppedIsNotCountedAsWell() throws IOException {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .bean("listener", new ManualLifecycle())
                .module("a", new Traced())
                .module("spare", new Traced())
                .yaml("engine.modules: {listener.adopt: true, spare.required: false}")
                .start();
        clock.advance(ofSeconds(5));
        app.runtime().stopModule("spare");
        browser.open(app);
        browser.awaitText(
                "#headline",
                "No trouble in 1 module and ",
                " pieces of watched work. Besides those, 1 is off and 1 is stopped");
        assertThat(browser.text("#graph [data-key=listener] small")).isEqualTo("off");
        assertThat(browser.text("#attention")).isEmpty();
        PageRules.check(browser, "off");
    }

    // The engine's own stall cannot be had on demand, so the page gets the real reports with one probe turned down.
    @ParameterizedTest
    @CsvSource({"liveness, Liveness is down, bad", "readiness, Not ready, warn"})
    void aProbeThatIsDownOutranksModulesThatLookFine(String probe, String headline, String tone) {
        App app = app(Server.TOMCAT).module("a", new Traced()).start();
        browser.open(app);
        browser.awaitText("#headline", "No trouble");
        browser.driver.executeScript("""
                const [probe, real] = [arguments[0], window.fetch];
                window.fetch = async (path, options) => !path.startsWith('diagnostics') ? real(path, options) : Response.json(
                  {...await (await real(path, options)).json(), [probe]: {status: 'DOWN', reason: 'The engine has stalled'}});
                """, probe);
        browser.awaitText("#tiles", "The engine has stalled");
        assertThat(browser.text("#headline")).isEqualTo(headline + ": The engine has stalled");
        assertThat(browser.count("#summary." + tone)).isOne();
    }

    @OnEachStack
    void aProbeThatTheApplicationHoldsDownIsDownOnThePage(Server server) {
        AtomicReference<Health> pool = new AtomicReference<>(Health.up().build());
        App app = app(server)
                .module("a", new Traced())
                .bean("poolHealthIndicator", (HealthIndicator) pool::get)
                .set("management.endpoint.health.group.liveness.include=livenessState,pool")
                .start();
        browser.open(app);
        browser.awaitText("#headline", "No trouble");
        AvailabilityChangeEvent.publish(app.context, ReadinessState.REFUSING_TRAFFIC);
        browser.awaitText("#headline", "Not ready: The health group 'readiness' is OUT_OF_SERVICE");
        pool.set(Health.down().build());
        browser.awaitText("#headline", "Liveness is down: The health group 'liveness' is DOWN");
        assertThat(browser.count("#summary.bad")).isOne();
        assertThat(app.get("/engine/diagnostics").at("/liveness/status"))
                .as("the engine's own")
                .isEqualTo("UP");
    }

    @Test
    void aProbeThatHangsIsNotGreenAndHoldsOneThread() {
        AtomicInteger calls = new AtomicInteger();
        CompletableFuture<Health> answer = new CompletableFuture<>();
        App app = app(Server.TOMCAT)
                .module("a", new Traced())
                .bean("poolHealthIndicator", (HealthIndicator) () -> {
                    calls.incrementAndGet();
                    return answer.join();
                })
                .set("management.endpoint.health.group.readiness.include=pool")
                .start();
        browser.open(app);
        browser.awaitText("#headline", "The health group 'readiness' has not answered");
        assertThat(browser.count("#summary.good")).isZero();
        assertThat(app.get("/engine/diagnostics?groups=true").at("/readiness/status"))
                .isEqualTo("UNKNOWN");
        assertThat(calls).hasValue(1);
        answer.complete(Health.up().build());
        browser.awaitText("#headline", "No trouble");
    }

    @Test
    void markupInIdsMessagesAndReasonsStaysText() {
        String id = "<img src=x onerror=alert(1)>";
        String message = "</script><b id=\"injected\">bold</b>";
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .module(id, new Traced())
                .set(OPEN, "engine.web.show-messages=true")
                .start();
        crash(id, new IOException(message));
        browser.open(app);
        browser.awaitText("#attention", id, message);
        browser.command("#detail [data-key=quarantine]", message);
        browser.awaitText("#attention", "Asked to quarantine module '" + id + "': " + message);
        assertThat(browser.count("img, #injected")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"TOMCAT, session", "NETTY, session", "TOMCAT, cookie"})
    void theButtonsWorkWithCsrfProtectionOn(Server server, String tokenStore) {
        App app = app(server)
                .using("security")
                .bean("clock", clock)
                .module("a", new Traced())
                .with(SecurityTest.Users.class)
                .set(OPEN, "engine.failure-policy.max-restart-attempts=0");
        (tokenStore.equals("cookie") ? app.with(SinglePageSecurity.class) : app).start();
        browser.open(app);
        browser.click("#username");
        browser.type("operator", Keys.TAB, "secret", Keys.ENTER);
        crash("a");

        browser.awaitText("#headline", "a crashed");
        browser.command("#detail [data-key=quarantine]", "night shift");
        browser.awaitText("#attention", "by operator: night shift", "until it is reset");
        browser.command("#detail [data-key=reset]", "");
        browser.awaitText("#headline", "No trouble");
        browser.command("#runtime-commands [data-key=restart]", "");
        browser.awaitText("#toast", "refused", "max-restart-attempts");
    }

    @Test
    void aThousandModulesStayUsableByKeyboardAndReadOnlyMeansNoButtons() throws IOException {
        App app = app(Server.TOMCAT).bean("clock", clock);
        IntStream.range(0, 1000).forEach(i -> app.module("tenant-" + i, new Traced()));
        app.start();
        crash("tenant-987");
        browser.open(app);
        browser.awaitText("#headline", "tenant-987 crashed");
        assertThat(browser.text("#graph")).startsWith("tenant-987");
        assertThat(browser.text("#graph-note")).contains("32 of 1000");
        assertThat(browser.count("main .commands button, header button")).isZero();
        PageRules.check(browser, "thousand");

        browser.type("/", "tenant-55", Keys.TAB, Keys.ARROW_DOWN);
        browser.awaitText("#detail h2", "tenant-550");
        crash("tenant-559");
        browser.awaitText("#headline", "1 more");
        browser.type(Keys.ARROW_DOWN);
        browser.awaitText("#detail h2", "tenant-551");
    }

    private String background() {
        return (String) browser.driver.executeScript("return getComputedStyle(document.body).backgroundColor");
    }

    private App shop() {
        App app = app(Server.TOMCAT).bean("clock", clock).yaml("""
                engine:
                  web.show-messages: true
                  lifecycle.concurrent: true
                  defaults.version: 2.4.1
                  modules:
                    catalogue.depends-on: database
                    outboxRelay.depends-on: [database, broker]
                    pricing.depends-on: catalogue
                    searchIndexer: {depends-on: catalogue, required: false}
                    paymentClient: {depends-on: broker, required: false}
                """);
        Stream.of("database", "broker", "catalogue", "outboxRelay", "pricing", "searchIndexer", "paymentClient")
                .forEach(id -> app.module(id, new Traced() {
                    @Override
                    public void start(ModuleContext context) throws Exception {
                        super.start(context);
                        context.sleep(
                                ofMillis(Map.of("database", 900, "broker", 1500, "catalogue", 2400, "pricing", 700)
                                        .getOrDefault(id, 300)));
                    }
                }));
        return app;
    }

    /** With a content security policy that would block the page's script. */
    static class SinglePageSecurity {

        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.csrf(csrf -> csrf.spa())
                    .headers(headers ->
                            headers.contentSecurityPolicy(policy -> policy.policyDirectives("default-src 'self'")))
                    .formLogin(Customizer.withDefaults())
                    .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                    .build();
        }
    }
}
