package dev.engineruntime.simulation;

import static java.time.Duration.ofSeconds;

import dev.engineruntime.Escalation;
import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.GroupOptions;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.config.EngineDraft;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A random graph of modules with random policies. */
final class Blueprint {

    static final Duration START_TIMEOUT = ofSeconds(5);

    final EngineDraft engine = new EngineDraft();
    final List<ModuleDefinition> definitions = new ArrayList<>();
    private final Random random;
    private final List<String> groups = new ArrayList<>();

    Blueprint(Random random, Actors actors) {
        this.random = random;
        engine.randomSeed(random.nextLong());
        engine.concurrent(random.nextBoolean());
        engine.dynamicEnabled(true);
        engine.checkConcurrency(1 + random.nextInt(3));
        engine.storyCapacity(4096);
        engine.drainDelay(ofSeconds(random.nextInt(2)));
        engine.failurePolicy()
                .startupFailureBehavior(any(FailurePolicyOptions.StartupFailureBehavior.values()))
                .stopFailureBehavior(any(FailurePolicyOptions.StopFailureBehavior.values()))
                .maxRestartAttempts(random.nextInt(8) - 1)
                .startupReadinessDelay(ofSeconds(random.nextInt(2)))
                .shutdownLivenessGracePeriod(ofSeconds(random.nextInt(4)))
                .manualRestartBackoff(ofSeconds(random.nextInt(2)));
        describe(engine.rootGroup(), true);
        for (int i = random.nextInt(3); i > 0; i--) {
            GroupOptions group = describe(engine.group("g" + i), false);
            maybe(2, () -> groups.stream().findAny().ifPresent(group::parent));
            groups.add("g" + i);
        }
        int count = 1 + random.nextInt(6);
        int required = random.nextInt(count + 1);
        for (int i = 0; i < count; i++) {
            boolean checked = random.nextInt(4) == 0;
            int replicas = random.nextInt(5) == 0 ? 2 + random.nextInt(2) : 0;
            ModuleSource source = replicas == 0
                    ? ModuleSource.of(actors.declared(checked))
                    : ModuleSource.fresh(() -> actors.made(checked), ModuleSource::close);
            boolean isRequired = i < required;
            definitions.add(ModuleDefinition.of(
                    "m" + i, ModuleKind.DECLARED, source, replicas, options -> describe(options.required(isRequired))));
        }
        Collections.shuffle(definitions, random);
    }

    private void describe(ModuleOptions options) {
        options.startTimeout(START_TIMEOUT)
                .stopTimeout(ofSeconds(3))
                .checkInterval(ofSeconds(2))
                .backoffMax(ofSeconds(8));
        options.backoffResetAfter(ofSeconds(10)).backoffFirstImmediate(random.nextInt(4) == 0);
        options.backoffJitter(any(ModuleOptions.Jitter.NONE, ModuleOptions.Jitter.PROPORTIONAL));
        definitions.forEach(earlier -> maybe(3, () -> options.dependsOn(earlier.id())));
        maybe(4, () -> options.affectsReadiness(false));
        maybe(2, () -> options.restart(any(RestartPolicy.values())));
        maybe(2, () -> options.maxRestarts(1 + random.nextInt(3)));
        maybe(4, () -> options.budget(1 + random.nextInt(3), ofSeconds(20)));
        maybe(4, () -> options.strategy(any(RestartStrategy.values())));
        maybe(5, () -> options.escalation(any(Escalation.values())));
        maybe(6, () -> options.giveUpOn(Error.class));
        maybe(8, () -> options.heartbeatTimeout(ofSeconds(6)));
        if (!groups.isEmpty()) {
            maybe(1.5, () -> options.tags(groups.get(random.nextInt(groups.size()))));
        }
    }

    void describeAdded(ModuleOptions options) {
        describe(options.required(random.nextInt(4) == 0));
    }

    private GroupOptions describe(GroupOptions group, boolean root) {
        maybe(2, () -> group.strategy(any(RestartStrategy.values())));
        maybe(3, () -> group.budget(1 + random.nextInt(4), ofSeconds(30)));
        maybe(
                4,
                () -> group.escalation(
                        root ? any(Escalation.NONE, Escalation.QUARANTINE_SCOPE) : any(Escalation.values())));
        return group;
    }

    private void maybe(double oneIn, Runnable choice) {
        if (random.nextDouble() * oneIn < 1) {
            choice.run();
        }
    }

    @SafeVarargs
    private <T> T any(T... values) {
        return values[random.nextInt(values.length)];
    }
}
