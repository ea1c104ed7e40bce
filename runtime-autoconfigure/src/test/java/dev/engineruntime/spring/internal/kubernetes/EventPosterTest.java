package dev.engineruntime.spring.internal.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.engineruntime.spring.internal.kubernetes.Notice.Reason;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The calls themselves, to a stand-in. integration-tests/scripts/check-kubernetes makes them to a real API server. */
class EventPosterTest {

    private static final Pod POD = new Pod("shop", "orders-1", "1234");
    private static final String EVENTS = "/apis/events.k8s.io/v1/namespaces/shop/events";

    @TempDir
    Path account;

    private final AtomicLong now = new AtomicLong();
    private final Backlog backlog = new Backlog(now::get);
    private final ChangingWarnings warnings = new ChangingWarnings();
    private final List<Call> calls = new CopyOnWriteArrayList<>();
    private final Queue<Integer> answers = new ConcurrentLinkedQueue<>();
    private volatile int usualAnswer = 201;
    private HttpServer server;
    private EventPoster poster;

    @BeforeEach
    void serve() throws IOException {
        Files.writeString(account.resolve("token"), "first\n");
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
        poster = new EventPoster(api(server.getAddress().getPort(), ofSeconds(60)), POD, backlog, warnings, now::get);
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void repeatsAreOneSeriesAndEachCallHasTheLatestToken() throws IOException {
        tell(Reason.WORK_DEAD, "a");
        assertThat(calls).extracting(Call::line).containsExactly("POST " + EVENTS + "?dryRun=All", "POST " + EVENTS);
        JsonNode event = calls.get(1).body();
        assertThat(event.get("type").asString() + " " + event.get("reason").asString())
                .isEqualTo("Warning WorkDead");
        assertThat(event.at("/regarding/uid").asString()).isEqualTo("1234");
        assertThat(event.get("eventTime").asString()).matches(".{19}\\.\\d{6}Z");
        assertThat(event.has("series")).isFalse();

        tell(Reason.WORK_DEAD, "a");
        tell(Reason.WORK_DEAD, "a");
        assertThat(calls).hasSize(2);
        Files.writeString(account.resolve("token"), "second");
        pass(Backlog.PACE);
        assertThat(calls)
                .extracting(Call::authorization)
                .containsExactly("Bearer first", "Bearer first", "Bearer second");
        assertThat(calls.get(2).line())
                .isEqualTo("PATCH " + EVENTS + "/" + event.at("/metadata/name").asString());
        assertThat(calls.get(2).body().at("/series/count").asInt()).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"1, 201, 4", "10000, 201, 24", "10000, 403, 4", "10000, 503, 4"})
    void aStormOf10000FailuresIn100SecondsMakesFewCalls(int subjects, int status, int beyondTheDryRun) {
        usualAnswer = status;
        for (int failure = 0; failure < 10_000; failure++) {
            now.addAndGet(ofMillis(10).toNanos());
            tell(Reason.MODULE_CRASH_LOOP, "module" + failure % subjects);
        }
        assertThat(calls).hasSizeBetween(beyondTheDryRun, beyondTheDryRun + 1);
        assertThat(warnings.all()).hasSize(status == 201 ? 0 : 1);
    }

    @Test
    void aStormDoesNotSilenceTheLastResort() {
        IntStream.range(0, 500).forEach(i -> tell(Reason.WORK_FAILING, "early" + i));
        backlog.add(new Notice(Reason.LAST_RESORT, "a", null, "note"));
        IntStream.range(0, 500).forEach(i -> backlog.add(new Notice(Reason.WORK_FAILING, "late" + i, null, "note")));
        calls.clear();
        poster.postWhatIsDue();
        assertThat(calls)
                .extracting(call -> call.body().get("reason").asString())
                .containsExactly("LastResort");
    }

    @Test
    void anEventThatHasExpiredIsMadeAnewAndOneThatArrivedUnansweredIsNot() {
        answers.addAll(List.of(201, 409, 404));
        tell(Reason.WORK_DEAD, "a");
        tell(Reason.WORK_DEAD, "a");
        pass(Backlog.PACE);
        assertThat(calls)
                .extracting(call -> call.line().split(" ")[0])
                .containsExactly("POST", "POST", "PATCH", "POST");
        assertThat(calls.get(3).body().at("/series/count").asInt()).isEqualTo(2);
        assertThat(warnings.all()).isEmpty();
    }

    @Test
    void aRefusalNamesTheCureUntilItIsCuredAndLosesNothing() {
        answers.add(403);
        tell(Reason.MODULE_STUCK, "a");
        assertThat(warnings.all()).singleElement().asString().contains("403", "Role in namespace 'shop'");
        pass(Backlog.PACE);
        assertThat(warnings.all()).isEmpty();
        assertThat(calls.get(2).body().get("reason").asString()).isEqualTo("ModuleStuck");
    }

    @Test
    void aServerThatNeverAnswersIsGivenUpOnAndHoldsUpNoCaller() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            PodEvents events = new PodEvents(api(silent.getLocalPort(), ofHours(1)), POD, warnings);
            IntStream.range(0, 10_000).forEach(i -> events.tell(new Notice(Reason.WORK_DEAD, "w" + i, null, "note")));
            events.destroy();
            assertThat(warnings.all()).as("while its first call still waits").isEmpty();

            ChangingWarnings later = new ChangingWarnings();
            new EventPoster(api(silent.getLocalPort(), ofMillis(200)), POD, backlog, later, now::get).postWhatIsDue();
            assertThat(later.all()).singleElement().asString().contains("Let the pod reach the API server");
        }
    }

    @Test
    void aMissingTokenNamesTheCure() throws IOException {
        Files.delete(account.resolve("token"));
        poster.postWhatIsDue();
        assertThat(warnings.all()).singleElement().asString().contains("automountServiceAccountToken");
    }

    @Test
    void aNoteIsOneLineOfAtMost1024Bytes() {
        backlog.add(new Notice(Reason.WORK_DEAD, "a", null, "\"x\"\n" + "€".repeat(1000)));
        poster.postWhatIsDue();
        String note = calls.get(1).body().get("note").asString();
        assertThat(note).startsWith("\"x\"").endsWith("€").doesNotContain("\n");
        assertThat(note.getBytes(UTF_8).length).isBetween(1022, 1024);
    }

    @ParameterizedTest
    @CsvSource({
        "api.invalid, 443, https://api.invalid:443",
        "::1, 6443, https://[::1]:6443",
        "'', 443,",
        "a b, 443,",
        "a, '',"
    })
    void theAddressComesFromThePodsVariables(String host, String port, URI address) {
        assertThat(PodEvents.addressOfTheApi(new MockEnvironment()
                        .withProperty("KUBERNETES_SERVICE_HOST", host)
                        .withProperty("KUBERNETES_SERVICE_PORT", port)))
                .isEqualTo(address);
    }

    private ApiServer api(int port, Duration timeout) {
        return new ApiServer(URI.create("http://127.0.0.1:" + port), account, timeout);
    }

    private void tell(Reason reason, String subject) {
        backlog.add(new Notice(reason, subject, null, "note"));
        poster.postWhatIsDue();
    }

    private void pass(Duration time) {
        now.addAndGet(time.toNanos());
        poster.postWhatIsDue();
    }

    private void answer(HttpExchange exchange) throws IOException {
        calls.add(new Call(
                exchange.getRequestMethod() + " " + exchange.getRequestURI(),
                exchange.getRequestHeaders().getFirst("Authorization"),
                JsonMapper.shared().readTree(exchange.getRequestBody().readAllBytes())));
        exchange.sendResponseHeaders(answers.isEmpty() ? usualAnswer : answers.remove(), -1);
        exchange.close();
    }

    private record Call(String line, String authorization, JsonNode body) {}
}
