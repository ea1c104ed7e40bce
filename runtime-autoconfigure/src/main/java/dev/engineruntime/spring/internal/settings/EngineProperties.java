package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.Escalation;
import dev.engineruntime.FailurePolicyOptions.StartupFailureBehavior;
import dev.engineruntime.FailurePolicyOptions.StopFailureBehavior;
import dev.engineruntime.RestartStrategy;
import dev.engineruntime.internal.host.LiveWhenFailed;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Every key, as it was set. This tree is also the list of known keys, and the source of the IDE metadata.
 *
 * @param enabled Whether to add the runtime to the application.
 * @param terminationLog File that gets the cause of a fatal failure. The default is used only where it exists.
 * @param modules Settings of each module, by its id.
 * @param groups Supervision groups, by name. A module joins the group that one of its tags names.
 */
@ConfigurationProperties("engine")
public record EngineProperties(
        @DefaultValue("true") boolean enabled,
        @Nullable String terminationLog,
        @DefaultValue FailurePolicy failurePolicy,
        @DefaultValue Lifecycle lifecycle,
        @DefaultValue Probes probes,
        @DefaultValue Drain drain,
        @DefaultValue Web web,
        @DefaultValue Story story,
        @DefaultValue Kubernetes kubernetes,
        @DefaultValue Checks checks,
        @DefaultValue Dynamic dynamic,
        @DefaultValue Watch watch,
        @DefaultValue Adopt adopt,
        @DefaultValue LastResort lastResort,
        @DefaultValue @NestedConfigurationProperty ModuleProperties defaults,
        @DefaultValue Map<String, ModuleProperties> modules,
        @DefaultValue Supervision supervision,
        @DefaultValue Map<String, Group> groups) {

    /**
     * What a failure of the whole runtime leads to.
     *
     * @param startupFailureBehavior Whether a failed start rolls back and ends the application, or is only recorded.
     * @param stopFailureBehavior Whether the remaining modules are still stopped after one fails to.
     * @param allowManualRestart Whether the runtime may be restarted.
     * @param maxRestartAttempts Accepted restarts in the runtime's life: 0 for none, or 'unlimited'.
     * @param startupReadinessDelay How long readiness stays down after each start.
     * @param shutdownLivenessGracePeriod How long the runtime may be stopping before liveness goes down. 0 is no deadline.
     * @param manualRestartBackoff How long after a failure a restart is refused.
     */
    public record FailurePolicy(
            @Nullable StartupFailureBehavior startupFailureBehavior,
            @Nullable StopFailureBehavior stopFailureBehavior,
            @Nullable Boolean allowManualRestart,
            @Nullable String maxRestartAttempts,
            @Nullable Duration startupReadinessDelay,
            @Nullable Duration shutdownLivenessGracePeriod,
            @Nullable Duration manualRestartBackoff) {}

    /**
     * When and how modules start.
     *
     * @param concurrent Whether each module starts as soon as its dependencies have, and stops as soon as its dependents have.
     * @param phase Spring lifecycle phase of the runtime. The default lies between the web server and message listeners.
     * @param exitAfter Module whose completion ends the application, as in a Kubernetes Job. A failed runtime then ends it too.
     */
    public record Lifecycle(
            @DefaultValue("false") boolean concurrent,
            @DefaultValue("2147483135") int phase,
            @Nullable String exitAfter) {}

    /**
     * The engine's part in the probes.
     *
     * @param enabled Whether the engine joins the liveness and readiness groups.
     * @param liveWhenFailed Whether a failed runtime counts as live.
     * @param stallTimeout How long the engine itself may stand still before liveness goes down.
     */
    public record Probes(
            @DefaultValue("true") boolean enabled,
            @Nullable LiveWhenFailed liveWhenFailed,
            @Nullable Duration stallTimeout) {}

    /**
     * The waits before modules stop.
     *
     * @param delay How long requests are still served after readiness goes down. 5s on Kubernetes, else 0.
     * @param requestTimeout How long requests in flight get to finish.
     * @param streamTimeout How long streams of server-sent events get before they are ended. By default, the request
     *     timeout.
     * @param taskTimeout How long running and queued tasks of executors get to finish. By default, the request timeout.
     * @param refuseRequests Whether application requests get 503 while the modules are down.
     */
    public record Drain(
            @Nullable Duration delay,
            @DefaultValue("10s") Duration requestTimeout,
            @Nullable Duration streamTimeout,
            @Nullable Duration taskTimeout,
            @DefaultValue("true") boolean refuseRequests) {}

    /**
     * The short paths, and what the reports reveal.
     *
     * @param basePath Short path of the engine endpoint. Empty turns it off.
     * @param probeBasePath Short path of the 'live' and 'ready' probes. Empty turns them off.
     * @param showMessages Whether reports show exception messages, process output, principals and reasons. By default
     *     they show to an authenticated caller, on a management port, or where the exposure setting covers 'engine'.
     */
    public record Web(
            @DefaultValue("/engine") String basePath,
            @DefaultValue("/health") String probeBasePath,
            @Nullable Boolean showMessages) {}

    /**
     * The timeline, and its record on disk.
     *
     * @param capacity How many events the timeline keeps.
     * @param directory Where each run is recorded, so that the next process can say how it ended. By default nothing is
     *     written.
     */
    public record Story(
            @Nullable Integer capacity, @Nullable String directory) {}

    /**
     * What the engine tells Kubernetes.
     *
     * @param events Whether trouble with modules and work is posted as Events on the application's own pod.
     */
    public record Kubernetes(@DefaultValue("false") boolean events) {}

    /**
     * All health checks.
     *
     * @param concurrency How many blocking checks run at once.
     */
    public record Checks(@Nullable Integer concurrency) {}

    /**
     * Modules that are added to the running engine.
     *
     * @param enabled Whether modules can be added to the running engine.
     * @param maxModules How many modules can be added.
     */
    public record Dynamic(
            @DefaultValue("false") boolean enabled,
            @Nullable Integer maxModules) {}

    /**
     * Supervision of what the application already has.
     *
     * @param listeners Whether to supervise the Kafka and JMS listeners that exist at startup, as required modules.
     * @param kinds Kinds of background work to supervise, such as scheduled or kafka, or 'all'.
     */
    public record Adopt(
            @DefaultValue("false") boolean listeners,
            @DefaultValue List<String> kinds) {

        public List<String> namedKinds() {
            return OptionsMapper.entries(kinds).map(Values::plain).toList();
        }
    }

    /**
     * The watch over background work, such as jobs and listeners.
     *
     * @param enabled Whether background work is watched without being adopted.
     * @param interval Time between two looks at all work.
     * @param slowAfter How long a run may last before its work counts as slow.
     * @param lateAfter How long a run may be overdue before its work counts as late.
     * @param exclude Kinds of background work that get no hook and no entry, such as kafka or threads.
     * @param packages Further packages that hold the application's own code.
     * @param ignore Packages, classes or methods whose waits are meant to be endless, and so are no hang.
     * @param maxThreads How many live threads there may be before the entry 'threads' is degraded.
     * @param work Settings of single pieces of work, by id.
     */
    public record Watch(
            @DefaultValue("true") boolean enabled,
            @DefaultValue("10s") Duration interval,
            @DefaultValue("5m") Duration slowAfter,
            @DefaultValue("1m") Duration lateAfter,
            @DefaultValue List<String> exclude,
            @DefaultValue List<String> packages,
            @DefaultValue List<String> ignore,
            @DefaultValue("2000") int maxThreads,
            @DefaultValue Map<String, Work> work) {
        public List<String> excludedKinds() {
            return OptionsMapper.entries(exclude).map(Values::plain).toList();
        }

        public List<String> ownPackages() {
            return JavaNames.checked("engine.watch.packages", packages);
        }

        public List<String> ignoredNames() {
            return JavaNames.checked("engine.watch.ignore", ignore);
        }
    }

    /**
     * One piece of watched work.
     *
     * @param slowAfter How long a run may last before this work counts as slow.
     * @param lateAfter How long a run may be overdue before this work counts as late.
     * @param mustRun Whether it counts as dead when it is off while the application runs.
     * @param lastResort Whether the last resort counts this work.
     */
    public record Work(
            @Nullable Duration slowAfter,
            @Nullable Duration lateAfter,
            @DefaultValue("false") boolean mustRun,
            @DefaultValue("true") boolean lastResort) {}

    /**
     * When to ask for a new process, because work cannot be cured in this one.
     *
     * @param deadAfter How long work may be dead, with no other cure. By default, for ever.
     * @param hungAfter How long a thread may be in one call with no progress. By default, for ever.
     * @param action Whether to turn the liveness probe down, or to drain and exit with code 70.
     */
    public record LastResort(
            @Nullable Duration deadAfter,
            @Nullable Duration hungAfter,
            @DefaultValue("liveness") Action action) {

        public boolean isOn() {
            return deadAfter != null || hungAfter != null;
        }

        /** How the new process is asked for. */
        public enum Action {
            LIVENESS,
            EXIT
        }
    }

    /**
     * The root group.
     *
     * @param strategy What restarts together with a module, where no nearer setting says.
     * @param escalation What follows when a limit is crossed, where no nearer setting says.
     */
    public record Supervision(
            @Nullable RestartStrategy strategy,
            @DefaultValue @NestedConfigurationProperty BudgetProperties budget,
            @Nullable Escalation escalation) {}

    /**
     * A supervision group.
     *
     * @param strategy What restarts together with a member.
     * @param escalation What follows when a member's limit or the group's budget is crossed.
     * @param parent The group that this one is a child of.
     */
    public record Group(
            @Nullable RestartStrategy strategy,
            @DefaultValue @NestedConfigurationProperty BudgetProperties budget,
            @Nullable Escalation escalation,
            @Nullable String parent) {}
}
