package dev.engineruntime.sample;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class MonitoringFilesTest {

    @Test
    void theAlertsFireWhenTheyShould() throws Exception {
        assertThat(Tools.run(Tools.require("promtool"), "test", "rules", "src/test/resources/alerts-test.yml"))
                .contains("SUCCESS");
    }

    @Test
    void theDashboardsQueriesAreValid(@TempDir Path folder) throws Exception {
        List<String> queries = JsonMapper.shared()
                .readTree(Path.of("../docs/monitoring/dashboard.json"))
                .findValuesAsString("expr");
        List<Map<String, String>> rules = queries.stream()
                .map(query ->
                        Map.of("record", "q" + queries.indexOf(query), "expr", query.replace("$__rate_interval", "1m")))
                .toList();
        Path file = Files.writeString(
                folder.resolve("rules.yml"),
                new Yaml().dump(Map.of("groups", List.of(Map.of("name", "dashboard", "rules", rules)))));
        assertThat(Tools.run(Tools.require("promtool"), "check", "rules", file.toString()))
                .contains("SUCCESS: 14 rules found");
    }

    @Test
    void theDeploymentOutwaitsTheDefaultShutdownOfThreeModulesOnKubernetes() throws IOException {
        JsonNode pod = JsonMapper.shared()
                .valueToTree(new Yaml().load(Files.readString(Path.of("../docs/kubernetes/deployment.yml"))))
                .at("/spec/template/spec");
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
                    .isEqualTo(ofSeconds(45))
                    .isLessThan(
                            ofSeconds(pod.get("terminationGracePeriodSeconds").asInt()));
            context.pause();
        }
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
