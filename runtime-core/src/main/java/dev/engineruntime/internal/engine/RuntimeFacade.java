package dev.engineruntime.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Admission;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.EngineStatus;
import dev.engineruntime.ModuleOptions;
import dev.engineruntime.internal.host.Command;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The engine as users see it. It is apart from {@link Engine}, so that a test can mock it and leave the probes whole.
 * It is not final, so that Spring can proxy it. */
public class RuntimeFacade implements EngineRuntime {

    private final Engine engine;

    public RuntimeFacade(Engine engine) {
        this.engine = engine;
    }

    public Engine engine() {
        return engine;
    }

    @Override
    public void start() {
        engine.execute(Command.of(Command.Action.START, null));
    }

    @Override
    public void stop() {
        engine.execute(Command.of(Command.Action.STOP, null));
    }

    @Override
    public void restart() {
        engine.execute(Command.of(Command.Action.RESTART, null));
    }

    @Override
    public void startModule(String id) {
        onModule(Command.Action.START, id);
    }

    @Override
    public void stopModule(String id) {
        onModule(Command.Action.STOP, id);
    }

    @Override
    public void restartModule(String id) {
        onModule(Command.Action.RESTART, id);
    }

    @Override
    public void quarantineModule(String id) {
        onModule(Command.Action.QUARANTINE, id);
    }

    @Override
    public void resetModule(String id) {
        onModule(Command.Action.RESET, id);
    }

    @Override
    public void triggerModule(String id) {
        onModule(Command.Action.TRIGGER, id);
    }

    @Override
    public EngineStatus status() {
        return engine.view();
    }

    @Override
    public List<EngineEvent> timeline() {
        return engine.timeline();
    }

    @Override
    public void addModule(String id, EngineModule module, Consumer<ModuleOptions> options) {
        engine.addModule(id, module, options);
    }

    @Override
    public void removeModule(String id) {
        engine.removeModule(id);
    }

    @Override
    public Admission admit(String id) {
        return engine.admit(id);
    }

    @Override
    public Admission admit(String id, Supplier<? extends EngineModule> factory, Consumer<ModuleOptions> options) {
        return engine.admit(id, factory, options);
    }

    @Override
    public void close() {
        engine.close();
    }

    private void onModule(Command.Action action, String id) {
        engine.execute(Command.of(action, requireNonNull(id, "id")));
    }
}
