package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.Escalation;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.RestartStrategy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The keys of one module, or the defaults for all.
 *
 * @param version Version to report, instead of the module's own or its jar's.
 * @param dependsOn Ids of modules that start first and stop last, besides the injected ones.
 * @param tags Labels. One that names a group makes the module a member of it.
 * @param required Whether the probes depend on the module.
 * @param affectsReadiness Whether readiness is down while this required module restarts or is unavailable.
 * @param startTimeout Time limit of initialize, and of each start.
 * @param interruptAfter How long tasks get to end by themselves once a stop is requested.
 * @param stopTimeout Time limit of the whole stop of the module.
 * @param restart After which ends of a run the module is started again.
 * @param maxRestarts Restarts in a row before the module has failed, or 'unlimited'.
 * @param giveUpOn Names of exception classes that no restart can cure, matched along the cause chain.
 * @param strategy What restarts together with the module.
 * @param escalation What follows when the module's limit is crossed.
 * @param replicas How many modules to make from a prototype-scoped bean.
 * @param heartbeatTimeout How long a running module may go without calling heartbeat().
 * @param runTimeout How long one run of an adopted job, or one message of an adopted listener, may take before it is interrupted.
 * @param adopt Whether to supervise the background work with this id, or the Spring Lifecycle bean of this name.
 */
public record ModuleProperties(
        @Nullable String version,
        @Nullable List<String> dependsOn,
        @Nullable List<String> tags,
        @Nullable Boolean required,
        @Nullable Boolean affectsReadiness,
        @Nullable Duration startTimeout,
        @Nullable Duration interruptAfter,
        @Nullable Duration stopTimeout,
        @Nullable RestartPolicy restart,
        @Nullable String maxRestarts,
        @Nullable List<String> giveUpOn,
        @DefaultValue Backoff backoff,
        @DefaultValue @NestedConfigurationProperty BudgetProperties budget,
        @Nullable RestartStrategy strategy,
        @Nullable Escalation escalation,
        @Nullable Integer replicas,
        @DefaultValue Check check,
        @Nullable Duration heartbeatTimeout,
        @Nullable Duration runTimeout,
        @DefaultValue ChildProcess process,
        @Nullable Boolean adopt) {

    /**
     * The wait before each restart.
     *
     * @param initial Wait before the first restart.
     * @param multiplier Growth of the wait with each failure in a row.
     * @param max Longest wait.
     * @param firstImmediate Whether the first restart does not wait.
     * @param jitter How the wait is spread: not at all, over its last fifth, or over all of it.
     * @param resetAfter How long unbroken health takes to end a streak of failures.
     */
    public record Backoff(
            @Nullable Duration initial,
            @Nullable Double multiplier,
            @Nullable Duration max,
            @Nullable Boolean firstImmediate,
            ModuleOptions.@Nullable Jitter jitter,
            @Nullable Duration resetAfter) {}

    /**
     * Health checks.
     *
     * @param interval Time between checks. 1s for adopted beans.
     * @param timeout Time limit of a check. By default at most half the interval.
     * @param maxFailures Broken results in a row that end the run.
     * @param indicator Name of an Actuator health indicator to use as a check.
     * @param url HTTP address to check.
     * @param sslBundle Name of the SSL bundle whose trust and keys the HTTP check uses.
     * @param expectBody Whether the answer must be JSON with a 'status' of 'ok' or 'UP'.
     * @param headers Headers to send with the HTTP check. They are never reported.
     */
    public record Check(
            @Nullable Duration interval,
            @Nullable Duration timeout,
            @Nullable Integer maxFailures,
            @Nullable String indicator,
            @Nullable String url,
            @Nullable String sslBundle,
            @Nullable Boolean expectBody,
            @DefaultValue Map<String, String> headers) {}

    /**
     * A child process.
     *
     * @param command Program and its arguments. No shell is involved.
     * @param directory Working directory of the process.
     * @param environment Variables to add to the process's environment. They are never reported.
     * @param stopCommand Program and arguments that stop the process, where a signal does not reach it.
     */
    public record ChildProcess(
            @Nullable List<String> command,
            @Nullable String directory,
            @DefaultValue Map<String, String> environment,
            @Nullable List<String> stopCommand) {}
}
