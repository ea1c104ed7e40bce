package dev.engineruntime.spring.internal.context;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.spring.internal.adopt.Adoptions;
import dev.engineruntime.spring.internal.checks.HttpChecks;
import dev.engineruntime.spring.internal.modules.ModuleDiscovery;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.watch.Watch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;

/**
 * Hands the modules and the drain's participants to the runtime in the earliest lifecycle phase. Listener containers
 * are registered by then, and a bad setting still stops the application before its web server opens.
 */
final class ModuleInstaller implements SmartLifecycle {

    private final ConfigurableApplicationContext context;
    private final ConfigurableListableBeanFactory beans;
    private final SpringShutdownSteps springSteps;
    private final HostedEngine engine;
    private final EngineKeys keys;
    private final HttpChecks httpChecks;
    private volatile boolean installed;

    ModuleInstaller(
            ConfigurableApplicationContext context, HostedEngine engine, EngineKeys keys, HttpChecks httpChecks) {
        this.context = context;
        this.beans = context.getBeanFactory();
        this.springSteps = new SpringShutdownSteps(beans, context.getEnvironment());
        this.engine = engine;
        this.keys = keys;
        this.httpChecks = httpChecks;
    }

    @Override
    public void start() {
        // Looked up, not injected: Spring would start a lifecycle bean that this one depends on right now.
        ModuleDiscovery discovery = new ModuleDiscovery(
                beans, keys, beans.getBean(Adoptions.class), httpChecks, engine, beans.getBean(Watch.class));
        Map<String, DrainParticipant> participants = beans.getBeansOfType(DrainParticipant.class, false, true);
        List<String> drainWarnings = new ArrayList<>();
        for (DrainParticipant participant : participants.values()) {
            if (participant instanceof HostedParticipant own) {
                drainWarnings.addAll(own.warnings());
            }
        }
        engine.drainWith(participants, springSteps);
        installed = keys.located(() -> {
            List<ModuleDeclaration> definitions = discovery.definitions();
            List<String> warnings = new ArrayList<>(keys.warnings());
            warnings.addAll(discovery.warnings());
            warnings.addAll(drainWarnings);
            engine.install(definitions, warnings);
            watchTheEnd();
            return true;
        });
        for (EngineAttachment attachment :
                beans.getBeansOfType(EngineAttachment.class).values()) {
            attachment.attach(engine);
        }
    }

    @Override
    public void stop() {
        // The modules stay installed, so that resuming a paused context does not install them again.
    }

    @Override
    public boolean isRunning() {
        return installed;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    // A web server keeps the JVM alive until somebody chooses an exit code.
    private void watchTheEnd() {
        String exitAfter = keys.properties().lifecycle().exitAfter();
        boolean mayFail = engine.hasModules() || engine.allowsDynamicModules();
        if (exitAfter != null || (mayFail && !RuntimeConfiguration.hasWebServer(context))) {
            ProcessEnd.watch(context, engine, exitAfter);
        }
    }
}
