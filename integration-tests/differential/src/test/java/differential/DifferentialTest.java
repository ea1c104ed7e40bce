package differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each application behaves the same without and with the starter, but for the additions that the manual lists. */
class DifferentialTest {

    private static final Set<String> VARYING_HEADERS = Set.of("date", "content-length");
    private static final Pattern OF_ACTUATOR =
            Pattern.compile("(?i)actuat|health|micrometer|metrics|observation|JmxEndpoint");

    @TempDir
    static Path folder;

    private static Brokers brokers;
    private static HttpServer backend;
    private static String manual;

    private final SoftAssertions softly = new SoftAssertions();

    @BeforeAll
    static void prepare() throws Exception {
        String page = Files.readString(Path.of("../../docs/existing-application.md"));
        manual = page.substring(Math.max(0, page.indexOf("## What the starter changes")));
        backend = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        backend.createContext("/", exchange -> {
            byte[] body = ("backend " + exchange.getRequestURI()).getBytes(UTF_8);
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        backend.start();
        Libraries.resolve(applications().stream()
                .flatMap(application -> Stream.of(application.libraries, application.libraries.withStarter())));
    }

    @AfterAll
    static void stopServers() throws IOException {
        backend.stop(0);
        if (brokers != null) {
            brokers.close();
        }
    }

    static List<Application> applications() {
        Pattern only = Pattern.compile(System.getProperty("only", ""), Pattern.CASE_INSENSITIVE);
        return Applications.all("http://127.0.0.1:" + backend.getAddress().getPort()).stream()
                .filter(application -> only.matcher(application.toString()).find())
                .toList();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("applications")
    void theStarterChangesOnlyWhatTheManualLists(Application application) throws Exception {
        Libraries libraries = application.libraries;
        List<String> settings = new ArrayList<>(application.settings);
        if (application.needsBrokers()) {
            brokers = brokers == null ? new Brokers(folder) : brokers;
            settings.addAll(brokers.settings());
        }
        try (Jvm without = new Jvm(application + " without", libraries, application.launch, settings);
                Jvm with = new Jvm(application + " with", libraries.withStarter(), application.launch, settings)) {
            without.url();
            with.url();
            compareLibraries(libraries.resolved(), libraries.withStarter().resolved());
            compareFacts(application, without.lines("FACT "), with.lines("FACT "));
            for (Application.Step step : application.steps) {
                compareAnswers(step, without, with);
            }
            // A span ends a moment after its handler, and the agent stops printing them once the shutdown begins.
            Jvm.eventually(
                    () -> assertThat(with.spans()).isEqualTo(without.spans()).containsAllEntriesOf(application.spans));
            softly.assertThat(shutdown(application, with)).as("the shutdown").isEqualTo(shutdown(application, without));
            List<String> log = with.log().lines().toList();
            application.logged.forEach(pattern -> softly.assertThat(
                            log.stream().anyMatch(Pattern.compile(pattern).asPredicate()))
                    .as("a line in the log like %s", pattern)
                    .isTrue());
        }
        softly.assertAll();
    }

    private void compareLibraries(List<String> before, List<String> after) {
        softly.assertThat(missingFrom(after, before))
                .as("libraries that went or changed")
                .isEmpty();
        softly.assertThat(missingFrom(before, after).filter(added -> !manual.contains("`" + added.split(":")[0] + "`")))
                .as("added libraries that the manual does not list")
                .isEmpty();
    }

    private void compareFacts(Application application, List<String> before, List<String> after) {
        boolean hadActuator = application.libraries.dependencies().contains("starter-actuator");
        String engineMBean = "mbean org.springframework.boot:type=Endpoint,name=Engine STARTED";
        softly.assertThat(missingFrom(after, before).filter(fact -> !isListedBean(fact)))
                .as("beans and converters that went or changed")
                .isEmpty();
        softly.assertThat(missingFrom(before, after)
                        .filter(added -> !added.contains(" from dev.engineruntime.") && !added.equals(engineMBean))
                        .filter(added -> !isListedBean(added))
                        .filter(added ->
                                hadActuator || !OF_ACTUATOR.matcher(added).find()))
                .as("additions that are neither the engine's nor Actuator's")
                .isEmpty();
        softly.assertThat(after.contains(engineMBean))
                .as("the engine's MBean")
                .isEqualTo(application.settings.contains("spring.jmx.enabled=true"));
    }

    private void compareAnswers(Application.Step step, Jvm without, Jvm with) throws IOException {
        CompletableFuture<HttpResponse<String>> meanwhile = without.send(step.request());
        Answer after = Answer.of(with.send(step.request()).join());
        Answer before = Answer.of(meanwhile.join());
        Pattern expected = Pattern.compile(step.pattern(), Pattern.DOTALL);
        if (step.gained()) {
            softly.assertThat(before.text()).as("%s before", step.request()).doesNotMatch(expected);
            softly.assertThat(after.text()).as(step.request()).matches(expected);
            softly.assertThat(isListed(step.request().split(" ")[1]))
                    .as("the manual lists %s", step.request())
                    .isTrue();
        } else {
            softly.assertThat(before.text()).as("%s before", step.request()).matches(expected);
            softly.assertThat(after).as(step.request()).isEqualTo(before);
        }
    }

    private static boolean isListedBean(String fact) {
        return fact.startsWith("bean ") && manual.contains("`" + fact.split(" ")[1] + "`");
    }

    // The manual writes Actuator's paths with the default base path.
    private static boolean isListed(String path) {
        return Stream.of(path, "/actuator" + path.replace("/management", ""))
                .map(written -> written.replaceAll("^/actuator/engine/.*", "/actuator/engine/**"))
                .anyMatch(written -> manual.contains("`" + written + "`"));
    }

    private static List<Object> shutdown(Application application, Jvm jvm) throws IOException {
        CompletableFuture<String> inFlight = new CompletableFuture<>();
        if (String.join(" ", application.settings).contains("Farewell")) {
            inFlight = jvm.send("GET /api/farewell" + Applications.SIGNED_IN).thenApply(HttpResponse::body);
            Jvm.eventually(() -> assertThat(jvm.lines("WAITING")).isNotEmpty());
        } else {
            inFlight.complete("no request");
        }
        jvm.terminate();
        return List.of(inFlight.join(), jvm.exitCode(), jvm.lines("SHUTDOWN "));
    }

    private static Stream<String> missingFrom(List<String> these, List<String> all) {
        return all.stream().filter(item -> !these.contains(item));
    }

    private record Answer(String text, Map<String, List<String>> headers) {

        static Answer of(HttpResponse<String> response) {
            Map<String, List<String>> headers = new TreeMap<>(response.headers().map());
            headers.keySet().removeAll(VARYING_HEADERS);
            headers.computeIfPresent(
                    "set-cookie",
                    (name, cookies) ->
                            cookies.stream().map(cookie -> cookie.split("=")[0]).toList());
            String body = response.body()
                    .replace(response.uri().getAuthority(), "server")
                    .replaceAll("\"(timestamp|requestId)\":\"[^\"]*\"", "");
            return new Answer(response.statusCode() + " " + body, headers);
        }
    }
}
