package dev.engineruntime.sample;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class MonitoringFilesIT {

    private static final Path MONITORING = Path.of("../../docs/monitoring");
    private static final Pattern SAMPLES = Pattern.compile("\\$\\{(\\d+)\\+(\\d+) for (\\d+)}");
    private static final Pattern GAP = Pattern.compile("\\$\\{_ for (\\d+)}");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {15, 60})
    void theAlertsFireWhenTheyShouldAtEachScrapeInterval(int seconds) throws Exception {
        Path alerts = Files.copy(MONITORING.resolve("alerts.yml"), folder.resolve("alerts.yml"));
        String storm = JsonMapper.shared()
                .valueToTree(new Yaml().load(Files.readString(alerts)))
                .at("/groups/0/rules/0/expr")
                .asString();
        promtool(
                seconds,
                Files.readString(Path.of("src/test/resources/alerts-test.yml"))
                        .replace("${storm}", storm.replace('\n', ' '))
                        .replace("${interval}", seconds + "s"));
    }

    @ParameterizedTest
    @ValueSource(ints = {15, 60})
    void everyPanelHasDataAtEachScrapeInterval(int seconds) throws Exception {
        List<String> queries = dashboard().findValuesAsString("expr");
        assertThat(queries).isNotEmpty();
        List<Map<String, String>> series = Stream.concat(
                        queries.stream()
                                .flatMap(query -> Pattern.compile("engine_\\w+")
                                        .matcher(query)
                                        .results())
                                .map(MatchResult::group)
                                .distinct()
                                .map(meter -> series(meter, "a", meter.endsWith("_total") ? "0+60" : "1+0")),
                        Stream.of(workIn("UNKNOWN")))
                .toList();
        assertQueries(
                seconds,
                series,
                queries.stream()
                        .map(query -> expect("count(" + query + ") > bool 0", Map.of("{}", 1)))
                        .toList());
    }

    @Test
    void theDashboardTellsWhatCannotBeReadFromTroubleAndSeesAFirstLastResort() throws Exception {
        assertQueries(
                60,
                List.of(
                        workIn("OK"),
                        workIn("UNKNOWN"),
                        workIn("DEAD"),
                        Map.of(
                                "series",
                                "engine_last_resort_total{job=\"j\", instance=\"i\", work=\"dead\"}",
                                "values",
                                "${_ for 5} 1 stale")),
                List.of(
                        expect(queryOf("Work in trouble"), Map.of("{work=\"dead\", state=\"DEAD\"}", 1)),
                        expect(queryOf("Work that cannot be read"), Map.of("{work=\"unknown\"}", 1)),
                        expect(queryOf("Last resort"), Map.of("{work=\"dead\"}", 1))));
    }

    @Test
    void theDashboardTellsOffAndRecoveringFromReady() throws Exception {
        // Each module is named for what the panel should call it, and has its values of up, off and failed.
        Map<String, List<Integer>> modules = Map.of(
                "ready", List.of(1, 0, 0),
                "off", List.of(1, 1, 0),
                "recovering", List.of(1, 0, 1),
                "not ready", List.of(0, 0, 1));
        List<String> meters = List.of("engine_module_up", "engine_module_off", "engine_module_failed");
        List<Map<String, String>> series = new ArrayList<>();
        modules.forEach((module, values) ->
                meters.forEach(meter -> series.add(series(meter, module, values.get(meters.indexOf(meter)) + "+0"))));
        JsonNode panel = dashboard()
                .get("panels")
                .valueStream()
                .filter(candidate -> candidate.get("type").asString().equals("state-timeline"))
                .findFirst()
                .orElseThrow();
        Map<String, Integer> shown = new HashMap<>();
        panel.at("/fieldConfig/defaults/mappings/0/options")
                .forEachEntry((value, look) ->
                        shown.put("{module=\"" + look.get("text").asString() + "\"}", Integer.valueOf(value)));
        assertQueries(60, series, List.of(expect(panel.at("/targets/0/expr").asString(), shown)));
    }

    @Test
    void theDeploymentOutwaitsTheDefaultShutdownOfThreeModulesOnKubernetes() throws IOException {
        JsonNode pod = shippedPod();
        SpringApplicationBuilder application = new SpringApplicationBuilder(ThreeModules.class);
        try (ConfigurableApplicationContext context = application.run(
                "--spring.config.name=none",
                "--spring.main.cloud-platform=kubernetes",
                "--server.port=0",
                "--server.address=127.0.0.1")) {
            Client client =
                    new Client(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
            assertThat(pod.findValuesAsString("path")).hasSize(3).allMatch(path -> client.status(path) == 200);
            assertThat(Duration.parse(client.at("/engine/diagnostics", "/worstCaseShutdown")))
                    .isEqualTo(ofSeconds(45));
            Duration budget = JsonMapper.shared()
                    .readTree(client.text("/engine/diagnostics"))
                    .get("shutdownBudget")
                    .findValuesAsString("duration")
                    .stream()
                    .map(Duration::parse)
                    .reduce(Duration.ZERO, Duration::plus);
            assertThat(budget)
                    .isEqualTo(ofSeconds(106))
                    .isLessThan(
                            ofSeconds(pod.get("terminationGracePeriodSeconds").asInt()));
            context.pause();
        }
    }

    // The kubelet may post 25 events about a pod, and one more every five minutes. Killing must still be among them.
    @Test
    void theProbesOfAPodThatIsNotReadyForAMinuteLeaveRoomForOtherEvents() throws IOException {
        JsonNode container = shippedPod().at("/containers/0");
        assertThat(List.of("startupProbe", "readinessProbe"))
                .allSatisfy(probe -> assertThat(60
                                / container.at("/" + probe + "/periodSeconds").asInt())
                        .isLessThanOrEqualTo(12));
    }

    private static JsonNode shippedPod() throws IOException {
        String manifests = Files.readString(Path.of("../../docs/kubernetes/deployment.yml"));
        return JsonMapper.shared()
                .valueToTree(new Yaml().loadAll(manifests).iterator().next())
                .at("/spec/template/spec");
    }

    private static JsonNode dashboard() {
        return JsonMapper.shared().readTree(MONITORING.resolve("dashboard.json"));
    }

    private static String queryOf(String title) {
        return dashboard()
                .get("panels")
                .valueStream()
                .filter(panel -> panel.get("title").asString().startsWith(title))
                .findFirst()
                .orElseThrow()
                .at("/targets/0/expr")
                .asString();
    }

    private static Map<String, String> workIn(String state) {
        String labels =
                "job=\"j\", instance=\"i\", work=\"%s\", state=\"%s\"".formatted(state.toLowerCase(Locale.ROOT), state);
        return Map.of("series", "engine_work_state{" + labels + "}", "values", "${1+0 for 10}");
    }

    private static Map<String, String> series(String meter, String module, String growth) {
        return Map.of(
                "series",
                meter + "{job=\"j\", instance=\"i\", required=\"true\", state=\"FAILED\", module=\"" + module + "\"}",
                "values",
                "${" + growth + " for 10}");
    }

    // Unless it is told the scrape interval, Grafana takes it for 15s, and makes $__rate_interval one minute.
    private static Map<String, Object> expect(String query, Map<String, Integer> samples) {
        return Map.of(
                "expr",
                query.replace("$__rate_interval", "1m").replaceAll("\\$(job|instance)", ".+"),
                "eval_time",
                "8m7s",
                "exp_samples",
                samples.entrySet().stream()
                        .map(sample -> Map.of("labels", sample.getKey(), "value", sample.getValue()))
                        .toList());
    }

    private void assertQueries(int seconds, List<Map<String, String>> series, List<Map<String, Object>> expected)
            throws Exception {
        Map<String, Object> test =
                Map.of("interval", seconds + "s", "input_series", series, "promql_expr_test", expected);
        promtool(seconds, JsonMapper.shared().writeValueAsString(Map.of("tests", List.of(test))));
    }

    private void promtool(int seconds, String tests) throws Exception {
        String gapped = GAP.matcher(tests).replaceAll(match -> "_x" + Integer.parseInt(match.group(1)) * 60 / seconds);
        String sampled = SAMPLES.matcher(gapped)
                .replaceAll(match -> match.group(1) + "+" + Integer.parseInt(match.group(2)) * seconds / 60 + "x"
                        + (Integer.parseInt(match.group(3)) * 60 / seconds - 1));
        Path file = Files.writeString(folder.resolve("tests.yml"), sampled);
        assertThat(Tools.run(Tools.require("promtool"), "test", "rules", file.toString()))
                .contains("SUCCESS");
    }

    @Test
    void theDeploymentKeepsTheStoryAndTheErrorFileOnAVolumeThatOutlivesTheContainer() throws IOException {
        JsonNode pod = shippedPod();
        JsonNode mount = pod.at("/containers/0/volumeMounts/0");
        String path = mount.get("mountPath").asString();
        assertThat(pod.at("/volumes/0/name")).isEqualTo(mount.get("name"));
        assertThat(pod.at("/volumes/0").has("emptyDir")).isTrue();
        assertThat(pod.at("/containers/0/env")
                        .valueStream()
                        .map(variable -> variable.get("name").asString() + "="
                                + variable.path("value").asString("")))
                .contains("ENGINE_STORY_DIRECTORY=" + path)
                .anyMatch(variable -> variable.contains("-XX:ErrorFile=" + path + "/hs_err"));
    }

    @EnableAutoConfiguration
    static class ThreeModules {

        @Bean
        EngineModule one() {
            return context -> {};
        }

        @Bean
        EngineModule two() {
            return context -> {};
        }

        @Bean
        EngineModule three() {
            return context -> {};
        }
    }
}
