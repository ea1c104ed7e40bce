package dev.engineruntime.spring.internal.health;

import dev.engineruntime.internal.host.EngineView;
import java.util.function.Function;
import java.util.function.Predicate;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;

/** One probe, read from a snapshot. */
record ProbeIndicator(ProbedEngines engines, Predicate<EngineView> isUp, Function<EngineView, String> reason)
        implements HealthIndicator {

    private static final Health UP = Health.up().build();
    private static final Health DOWN = Health.down().build();

    @Override
    public Health health() {
        EngineView probes = engines.worst(isUp);
        return new Health.Builder(
                        isUp.test(probes) ? Status.UP : Status.DOWN,
                        probes.probeDetails(HealthText.escaped(reason.apply(probes))))
                .build();
    }

    @Override
    public Health health(boolean includeDetails) {
        if (includeDetails) {
            return health();
        }
        return isUp.test(engines.worst(isUp)) ? UP : DOWN;
    }
}
