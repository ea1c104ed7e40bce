package dev.engineruntime.spring.internal.checks;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Spelling;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthContributors;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.health.registry.HealthContributorRegistry;
import org.springframework.boot.health.registry.ReactiveHealthContributorRegistry;

/** Uses Actuator's health indicators as checks, so that they run in the background and never for a probe. */
public final class IndicatorChecks {

    private static final Set<String> OWN = Set.of("engine", "engineLiveness", "engineReadiness");

    // Boot makes each of these only where its technology is set up, which a test's context often is not.
    private static final Set<String> OF_BOOT = Stream.of(
                    "cassandra",
                    "couchbase",
                    "db",
                    "diskSpace",
                    "elasticsearch",
                    "hazelcast",
                    "jms",
                    "ldap",
                    "livenessState",
                    "mail",
                    "mongo",
                    "neo4j",
                    "ping",
                    "r2dbc",
                    "rabbit",
                    "readinessState",
                    "redis",
                    "ssl")
            .map(Spelling::relaxed)
            .collect(Collectors.toUnmodifiableSet());

    private final BeanFactory beans;
    private final Consumer<String> warn;

    public IndicatorChecks(BeanFactory beans, Consumer<String> warn) {
        this.warn = warn;
        this.beans = beans;
    }

    /** Takes a name as Actuator's paths have it, such as {@code db} or {@code db/primary}. */
    public HealthCheck create(String prefix, String name) {
        Map<String, HealthContributor> known = new LinkedHashMap<>();
        beans.getBeanProvider(HealthContributorRegistry.class).ifAvailable(registry -> collect(registry, "", known));
        beans.getBeanProvider(ReactiveHealthContributorRegistry.class)
                .ifAvailable(registry -> collect(registry.asHealthContributors(), "", known));
        String top = Spelling.relaxed(name.split("/", -1)[0]);
        if (OF_BOOT.contains(top)
                && known.keySet().stream().map(Spelling::relaxed).noneMatch(top::equals)) {
            String absent = "Spring Boot has not set up the health indicator '" + name + "' in this context";
            warn.accept(prefix + ".check.indicator: " + absent + ", so the module is degraded.");
            return new HealthCheck.Blocking(true, () -> ModuleHealth.degraded(absent));
        }
        HealthContributor contributor = known.entrySet().stream()
                .filter(entry -> Spelling.relaxed(entry.getKey()).equals(Spelling.relaxed(name)))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() -> new InvalidSetting(
                        prefix + ".check.indicator",
                        "There is no health indicator '" + name + "'." + Spelling.suggestion(name, known.keySet()),
                        "Use one of: " + String.join(", ", known.keySet()) + "."));
        return new HealthCheck.Blocking(true, () -> ask(name, contributor));
    }

    private static void collect(HealthContributors contributors, String path, Map<String, HealthContributor> known) {
        for (HealthContributors.Entry entry : contributors) {
            if (!OWN.contains(path + entry.name())) {
                known.put(path + entry.name(), entry.contributor());
                if (entry.contributor() instanceof HealthContributors children) {
                    collect(children, path + entry.name() + "/", known);
                }
            }
        }
    }

    private static ModuleHealth ask(String name, HealthContributor contributor) {
        if (contributor instanceof HealthContributors children) {
            return children.stream()
                    .map(child -> ask(name + "/" + child.name(), child.contributor()))
                    .max(Comparator.comparing(ModuleHealth::status))
                    .orElseGet(() -> ModuleHealth.degraded("Indicator '" + name + "' has no parts to ask"));
        }
        Health health = ((HealthIndicator) contributor).health();
        Status status = health == null ? Status.UNKNOWN : health.getStatus();
        Object error = health == null ? null : health.getDetails().get("error");
        String reason = "Indicator '" + name + "' is " + status + (error == null ? "" : ": " + error);
        if (status.equals(Status.DOWN) || status.equals(Status.OUT_OF_SERVICE)) {
            return ModuleHealth.unavailable(reason);
        }
        return status.equals(Status.UP) ? ModuleHealth.up() : ModuleHealth.degraded(reason);
    }
}
