package dev.engineruntime.spring.internal.settings;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.Escalation;
import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.SettingsResolver;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.fixture.Baseline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class BindingTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "engine.failure-policy.startup-failure-behavior: capture-only",
                "Engine:\n  FailurePolicy:\n    StartupFailureBehavior: CaptureOnly",
                "{\"Engine\": {\"FailurePolicy\": {\"StartupFailureBehavior\": \"CaptureOnly\"}}}",
                "engine:\n  failure_policy:\n    startupFailureBehavior: '  CAPTURE_ONLY '",
                "\ufeffengine:\r\n  failure-policy:\r\n    startup-failure-behavior: Capture Only\u00a0\r\n",
                "engine.failure-policy.startup-failure-behavior: ＣａｐｔｕｒｅＯｎｌｙ",
                "mode: capture-only\nengine.failure-policy.startup-failure-behavior: ${mode}"
            })
    void everySpellingBindsAlike(String yaml) {
        assertThat(Configured.settings(yaml).policy().startupFailureBehavior())
                .isEqualTo(StartupFailureBehavior.CAPTURE_ONLY);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ENGINE_FAILUREPOLICY_STARTUPFAILUREBEHAVIOR",
                "ENGINE_FAILURE_POLICY_STARTUP_FAILURE_BEHAVIOR",
                "Engine__FailurePolicy__StartupFailureBehavior"
            })
    void theEnvironmentBeatsTheFile(String variable) {
        EngineKeys keys = Configured.keys(
                "engine.failure-policy.startup-failure-behavior: fail-fast", Map.of(variable, "CaptureOnly"));
        assertThat(keys.properties().failurePolicy().startupFailureBehavior())
                .isEqualTo(StartupFailureBehavior.CAPTURE_ONLY);
    }

    @Test
    void aModulesKeysFromSeveralSourcesMergeAndItsListsDoNot() {
        EngineKeys keys = Configured.keys(
                "engine.modules.outbox-relay: {restart: on-failure, tags: [a, b, c], process.environment.Mixed_Case: ' x '}",
                Map.of(
                        "ENGINE_MODULES_OUTBOX_RELAY_BUDGET_MAX_RESTARTS",
                        "4",
                        "ENGINE_MODULES_OUTBOXRELAY_TAGS",
                        "d, e",
                        "ENGINE_MODULES_OUTBOXRELAY_PROCESS_ENVIRONMENT_API_KEY",
                        "k"));
        assertThat(keys.properties().modules()).containsOnlyKeys("outbox-relay");
        ModuleProperties relay = keys.properties().modules().get("outbox-relay");
        assertThat(relay.restart()).isEqualTo(RestartPolicy.ON_FAILURE);
        assertThat(relay.budget().maxRestarts()).isEqualTo(4);
        assertThat(relay.maxRestarts()).isNull();
        assertThat(relay.tags()).containsExactly("d", "e");
        assertThat(relay.process().environment()).isEqualTo(Map.of("Mixed_Case", " x ", "API_KEY", "k"));
    }

    @ParameterizedTest
    @CsvSource({
        "permanent, UNLESS_STOPPED",
        "Transient, ON_FAILURE",
        "temporary, NEVER",
        "no, NEVER",
        "\"no\", NEVER",
        "UnlessStopped, UNLESS_STOPPED",
        "always, ALWAYS"
    })
    void restartPoliciesHaveTheirAliases(String written, RestartPolicy policy) {
        assertThat(Configured.keys("engine.defaults.restart: " + written)
                        .properties()
                        .defaults()
                        .restart())
                .isEqualTo(policy);
    }

    @ParameterizedTest
    @CsvSource({
        "10s, PT10S",
        "PT10S, PT10S",
        "pt1m30s, PT90S",
        "00:00:10, PT10S",
        "\"00:00:00.250\", PT0.25S",
        "1.02:00:00, PT26H",
        "\"1:30:00\", PT90M",
        "0, PT0S",
        "1.5 S, PT1.5S",
        "365d, P365D"
    })
    void durations(String written, Duration duration) {
        assertThat(Configured.settings("engine.drain.delay: " + written).drainDelay())
                .isEqualTo(duration);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            engine.drain.delay: 1:30:00                            | 5400 has no unit      | in quotes
            engine.drain.delay: 00:00:00.250                       | 0.25 has no unit      | ms, s, m, h and d
            engine.drain.delay: -1s                                | negative              | zero or more
            engine.drain.delay: 366d                               | over 365 days         | 365d
            engine.drain.delay: 99999999999999999999999d           | over 365 days         | 365d
            engine.drain.delay: soon                               | is not a duration     | 10s
            engine.defaults.start-timeout: 0                       | is zero               | more than zero
            engine.defaults.max-restarts: 0                        | restart: never        | unlimited
            engine.defaults.restart: sometimes                     | not a valid value     | always, unless-stopped
            engine.defaults.give-up-on: java.lang.String           | not an exception class | full name
            engine.defaults.backoff.multiplier: 0.5                | out of range          | Use 1
            engine.defaults.budget.window: 1m                      | needs both            | budget.max-restarts
            engine.failure-policy.max-restart-attempts: -2         | out of range          | -1 or more
            engine.failure-policy.max-restart-attempts: many       | not a valid value     | unlimited
            engine.failure-policy.allow-manual-restart: maybe      | not a valid value     | true or false
            engine.failure-policy.max-restart-atempts: 1           | no such key           | engine.failure-policy.max-restart-attempts
            engine.modules.relay.backof.initial: 1s                | no such key           | engine.modules.relay.backoff.initial
            engine.supervision.parent: x                           | no such key           | Correct or remove
            engine.modules.relay: true                             | no such key           | Correct or remove
            engine.modules.relay.group: ingest                     | no such key           | with 'tags'
            engine.defaults.optional: true                         | no such key           | required: false
            engine.dynamic: true                                   | takes no value        | enabled, max-modules
            engine.modules.relay.Backoff: 5s                       | takes no value        | initial, multiplier
            engine.modules.relay.check.headers: x                  | no such key           | names with values
            engine.story.capacity: 0                               | out of range          | 1 to 1000000
            engine.checks.concurrency: 2.5                         | not a valid value     | whole number
            """)
    void aBadSettingNamesItsKeyItsOriginAndTheFix(String line, String problem, String fix) {
        String key = line.substring(0, line.indexOf(':'));
        assertThatThrownBy(() -> Configured.settings("# first line\n" + line))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageStartingWith(key + " (")
                .hasMessageContainingAll("application.yml", " - 2:", problem, fix);
    }

    @Test
    void textThatYamlWouldChangeArrivesAsItWasTyped() {
        ModuleProperties keys = Configured.keys("""
                engine.modules.p:
                  version: 1.10
                  process:
                    command: [tööl😀, on, 0755, 1:30, 1.50, 8080]
                    environment: {my_var: lower, MY_VAR: upper, MODE: 0644}
                """).properties().modules().get("p");
        assertThat(keys.version()).isEqualTo("1.10");
        assertThat(keys.process().command()).containsExactly("tööl😀", "on", "0755", "1:30", "1.50", "8080");
        assertThat(keys.process().environment())
                .isEqualTo(Map.of("my_var", "lower", "MY_VAR", "upper", "MODE", "0644"));
    }

    @Test
    void anEmptyValueClearsALowerOne() {
        EngineKeys keys = Configured.keys(
                "engine.defaults: {heartbeat-timeout: 1s, check.indicator: db}",
                Map.of("ENGINE_DEFAULTS_HEARTBEATTIMEOUT", "", "ENGINE_DEFAULTS_CHECK_INDICATOR", ""));
        assertThat(keys.properties().defaults())
                .extracting(
                        ModuleProperties::heartbeatTimeout,
                        defaults -> defaults.check().indicator())
                .containsOnlyNulls();
    }

    @Test
    void aSourceThatCannotListItsKeysIsAskedForThem() {
        StandardEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().addFirst(new PropertySource<Object>("lookup") {
            @Override
            public Object getProperty(String key) {
                return key.equals("engine.story.capacity") ? "7" : null;
            }
        });
        assertThat(Configured.settings(new EngineKeys(environment, null), false).storyCapacity())
                .isEqualTo(7);
    }

    @Test
    void unknownKeysFromTheEnvironmentOnlyWarnAndOtherKeysAreTheApplications() {
        EngineKeys keys = Configured.keys(
                "engine: {cylinders: 6, turbo.boost: high}",
                Map.of("ENGINE_WEB_PORT", "tcp://10.0.0.1:80", "ENGINE_SERVICE_HOST", "x"));
        assertThat(keys.warnings())
                .singleElement()
                .asString()
                .contains("ENGINE_WEB_PORT")
                .doesNotContain("10.0.0.1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ENGINE_STORY", "ENGINE_WEB_API", "ENGINE_MODULES", "ENGINE_KUBERNETES"})
    void theVariablesOfAKubernetesServiceGiveNoWarningButASlipBesideThemDoes(String service) {
        Map<String, Object> variables = new HashMap<>(Map.of("ENGINE_STORY_DIRECTROY", "/x"));
        Stream.of(
                        "SERVICE_HOST",
                        "SERVICE_PORT",
                        "SERVICE_PORT_HTTP",
                        "PORT",
                        "PORT_80_TCP",
                        "PORT_80_TCP_PROTO",
                        "PORT_80_TCP_PORT",
                        "PORT_80_TCP_ADDR")
                .forEach(suffix -> variables.put(service + "_" + suffix, "1"));
        assertThat(Configured.keys("", variables).warnings())
                .singleElement()
                .asString()
                .contains("DIRECTROY");
    }

    @Test
    void aSlipInTheNameOfABlockWarnsOnlyWhereTheRestIsOneOfOurKeys() {
        EngineKeys keys = Configured.keys("""
                engine:
                  module.relay.restart: never
                  failure-polcy.max-restart-attempts: 1
                  default.fuel: diesel
                  group.name: powertrain
                  models.llama.version: 3
                  store.capacity: 40
                  model: v8
                """);
        assertThat(keys.warnings())
                .satisfiesExactly(
                        module -> assertThat(module).contains("application.yml", "'engine.modules.relay.restart'"),
                        policy -> assertThat(policy).contains("'engine.failure-policy.max-restart-attempts'"));
    }

    @Test
    void aListOfModulesIsToldToBeAMap() {
        assertThatThrownBy(() -> Configured.keys("engine.modules:\n  - id: relay"))
                .hasMessageContaining("a map by name, not a list");
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "'off'", "no", "False"})
    void switchingAChoiceOffMeansNoneOrNever(String off) {
        ModuleProperties keys = Configured.keys(
                        "engine.defaults: {restart: %1$s, escalation: %1$s, backoff.jitter: %1$s}".formatted(off))
                .properties()
                .defaults();
        assertThat(List.of(keys.restart(), keys.escalation(), keys.backoff().jitter()))
                .containsExactly(RestartPolicy.NEVER, Escalation.NONE, ModuleOptions.Jitter.NONE);
    }

    @Test
    void aKeyOrBlockWithNoValueIsUnset() {
        EngineSettings settings = Configured.settings(
                "engine:\n  drain:\n  modules:\n  failure-policy:\n    max-restart-attempts:\n  groups:\n    ingest:\n");
        assertThat(settings.policy().maxRestartAttempts()).isEqualTo(3);
        assertThat(settings.groups()).containsOnlyKeys("ingest");
    }

    @Test
    void theDrainDelayIsFiveSecondsOnKubernetesAndNothingWaitsWithoutAWebServer() {
        EngineKeys keys = Configured.keys("", Map.of("KUBERNETES_SERVICE_HOST", "k", "KUBERNETES_SERVICE_PORT", "443"));
        assertThat(Configured.settings(keys, true))
                .extracting(EngineSettings::drainDelay, EngineSettings::requestTimeout)
                .containsExactly(ofSeconds(5), ofSeconds(10));
        assertThat(Configured.settings(keys, false))
                .extracting(EngineSettings::drainDelay, EngineSettings::requestTimeout)
                .containsOnly(Duration.ZERO);
        assertThat(Configured.settings("").drainDelay()).isZero();
    }

    @Test
    void everyKeyHasMetadataWithADescription() throws IOException {
        JsonNode metadata = JsonMapper.shared()
                .readTree(Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")));
        List<String> described = metadata.get("properties")
                .valueStream()
                .filter(key -> key.has("description"))
                .map(key -> key.get("name").asString())
                .toList();
        // An IDE completes the keys of a map's entries from their class, which is that of the defaults or of a group.
        assertThat(described)
                .containsAll(KeySchema.allKeys().stream()
                        .map(key -> key.replaceFirst("\\.<id>.*", ""))
                        .toList());
    }

    @Test
    void theMetadatasDefaultsAreTheRealOnes() throws IOException {
        JsonNode metadata = JsonMapper.shared()
                .readTree(Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")));
        String spelledOut = metadata.get("properties")
                .valueStream()
                .filter(key -> key.has("defaultValue"))
                .map(key -> key.get("name").asString() + ": " + key.get("defaultValue"))
                .collect(Collectors.joining("\n"));
        EngineSettings explicit = Configured.settings(spelledOut);
        EngineSettings implicit = Configured.settings("");
        ModuleDefinition module =
                ModuleDefinition.of("m", ModuleKind.DECLARED, ModuleSource.of(context -> {}), 0, options -> {});
        assertThat(explicit)
                .usingRecursiveComparison()
                .ignoringFields("defaults")
                .isEqualTo(implicit);
        assertThat(SettingsResolver.resolve(module, explicit.defaults()))
                .isEqualTo(SettingsResolver.resolve(module, implicit.defaults()));
    }

    @Test
    void noKeyOrChoiceOfTheBaselineIsGone() throws IOException {
        Baseline.check("keys.txt", KeySchema.allKeys().stream().flatMap(key -> {
            List<String> words = List.of(key.substring("engine.".length()).split("\\."));
            Class<?> type = ClassUtils.resolvePrimitiveIfNecessary(
                    KeySchema.find(words, false).type());
            return type.isEnum()
                    ? Stream.of(type.getEnumConstants()).map(choice -> key + " = " + Text.kebab((Enum<?>) choice))
                    : Stream.of(key + ": " + type.getSimpleName());
        }));
    }

    @Test
    void theManualListsEveryKey() throws IOException {
        String manual = Files.readString(Path.of("../docs/configuration.md"));
        assertThat(KeySchema.allKeys())
                .allSatisfy(key -> assertThat(manual)
                        .contains("`"
                                + key.replaceFirst(
                                        "engine\\.((modules|groups)\\.<id>\\.|defaults\\.|supervision\\.)?", "")
                                + "`"));
    }
}
