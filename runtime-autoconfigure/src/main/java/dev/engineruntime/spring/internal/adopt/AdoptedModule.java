package dev.engineruntime.spring.internal.adopt;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HostedModule;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The module for an adoptee. It touches the adoptee only to restart it, or on an operator's command. */
final class AdoptedModule extends HostedModule implements CheckedModule {

    private final Adoptee adoptee;
    private final BooleanSupplier contextIsRunning;
    private volatile @Nullable ModuleContext context;
    private volatile boolean seenRunning;
    private volatile boolean toBeStarted;

    AdoptedModule(Adoptee adoptee, BooleanSupplier contextIsRunning) {
        this.adoptee = adoptee;
        this.contextIsRunning = contextIsRunning;
    }

    @Override
    protected void onStart(Context given) {
        context = given;
        if ((toBeStarted || given.isCommanded()) && contextIsRunning.getAsBoolean()) {
            if (!isRunning()) {
                adoptee.start();
            }
            seenRunning = true;
        }
        toBeStarted = false;
    }

    @Override
    protected void onStop(Context given) throws InterruptedException {
        if (!given.isRuntimeStopping() && (toBeStarted || isRunning())) {
            toBeStarted = true;
            adoptee.stop();
        }
    }

    @Override
    public ModuleHealth check() {
        ModuleContext current = requireNonNull(context);
        Adoptee.Sighting sighting = adoptee.look();
        if (sighting == Adoptee.Sighting.RUNNING || sighting == Adoptee.Sighting.RECOVERING) {
            seenRunning = true;
            return sighting == Adoptee.Sighting.RUNNING
                    ? ModuleHealth.up()
                    : ModuleHealth.degraded("It is reconnecting");
        }
        boolean died = sighting == Adoptee.Sighting.DEAD || (sighting == Adoptee.Sighting.NOT_RUNNING && seenRunning);
        // Asked last: the context is marked as stopped before it stops any bean.
        if (!died || !contextIsRunning.getAsBoolean() || current.isStopping()) {
            return HealthCheck.DORMANT;
        }
        toBeStarted = true;
        String how = sighting == Adoptee.Sighting.DEAD
                ? "stopped abnormally"
                : "stopped running, and nobody had asked it to";
        current.fail(new IllegalStateException("'" + current.id() + "' " + how));
        return ModuleHealth.broken("It " + how);
    }

    /** Looks right after Spring's start, so that a bean that dies before the first check has been seen running. */
    void contextStarted() {
        seenRunning = isRunning();
    }

    private boolean isRunning() {
        Adoptee.Sighting sighting = adoptee.look();
        return sighting == Adoptee.Sighting.RUNNING || sighting == Adoptee.Sighting.RECOVERING;
    }
}
