package dev.engineruntime.internal.model;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.host.ModuleSource;
import org.jspecify.annotations.Nullable;

/** The object behind a module, and how far it is initialized. It outlives runs, unless each start takes a fresh one. */
public final class Instance {

    private final Slot slot;
    private ModuleSource source;
    private @Nullable String version;
    private @Nullable EngineModule module;

    /** Present where the runtime made the object, so that nobody else can close it. */
    private OwedCleanUps.@Nullable CleanUp closing;

    private Initialization initialization = Initialization.PENDING;
    private int initializations;
    private boolean beingReplaced;

    Instance(Slot slot, ModuleSource source) {
        this.slot = slot;
        this.source = source;
        this.version = source.version();
    }

    public ModuleSource source() {
        return source;
    }

    public @Nullable EngineModule module() {
        return module;
    }

    public @Nullable String version() {
        String configured = slot.settings().version();
        return configured != null ? configured : version;
    }

    public boolean isInitialized() {
        return initialization == Initialization.DONE;
    }

    public boolean failedToInitialize() {
        return initialization == Initialization.FAILED;
    }

    /** How often {@code initialize} was called, which tells one call's context from the next. */
    public int initializations() {
        return initializations;
    }

    /** Whether the object is being closed, to make way for another. */
    public boolean isBeingReplaced() {
        return beingReplaced;
    }

    /** Whether the object is to be closed once it has stopped. */
    public boolean isSpent(boolean runtimeIsClosed) {
        return closing != null && (source.isFresh() || slot.isLeaving() || beingReplaced || runtimeIsClosed);
    }

    /** Stores the object and version from a call of {@code initialize}, also one that failed. */
    public void adopt(@Nullable EngineModule made, @Nullable String foundVersion, OwedCleanUps.@Nullable CleanUp owed) {
        module = made;
        version = foundVersion;
        closing = owed != null ? owed : closing;
        slot.changed();
    }

    public void initialized() {
        TransitionCheck.require(initialization == Initialization.PENDING, slot, "be initialized twice");
        initialization = Initialization.DONE;
        slot.changed();
    }

    /** Lets go of the object, and returns the call that closes it. */
    public OwedCleanUps.CleanUp discard() {
        OwedCleanUps.CleanUp owed = closing;
        TransitionCheck.require(owed != null, slot, "close an object that it does not own");
        module = null;
        closing = null;
        initialization = failedToInitialize() ? Initialization.FAILED : Initialization.PENDING;
        slot.changed();
        return requireNonNull(owed);
    }

    /** Takes the next object from another source. The present one stays until it has been closed, if it has to be. */
    public void replaceFrom(ModuleSource newSource) {
        TransitionCheck.require(slot.activation() == null, slot, "be replaced while it has a run");
        source = newSource;
        beingReplaced = closing != null;
        module = beingReplaced ? module : null;
        initialization = Initialization.PENDING;
        slot.changed();
    }

    void initializing() {
        initializations++;
    }

    /** A failure is final, unless each start takes a fresh object. */
    void initializationFailed() {
        if (!source.isFresh()) {
            initialization = Initialization.FAILED;
        }
    }

    void stopped() {
        beingReplaced = false;
    }

    private enum Initialization {
        PENDING,
        DONE,
        FAILED
    }
}
