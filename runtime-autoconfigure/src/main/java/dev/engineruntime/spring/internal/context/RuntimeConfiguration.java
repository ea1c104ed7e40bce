package dev.engineruntime.spring.internal.context;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.config.HookObserver;
import dev.engineruntime.internal.engine.Engine;
import dev.engineruntime.internal.engine.Host;
import dev.engineruntime.internal.engine.RuntimeFacade;
import dev.engineruntime.spring.internal.adopt.Adoptions;
import dev.engineruntime.spring.internal.checks.HttpChecks;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.thread.Threading;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.VirtualThreadTaskExecutor;
import org.springframework.util.ClassUtils;

/** The runtime and the beans that start and stop it. None of them injects a module, so any module may inject the runtime. */
@Configuration(proxyBeanMethods = false)
public class RuntimeConfiguration {

    private static final String WEB_SERVER_CONTEXT =
            "org.springframework.boot.web.server.context.WebServerApplicationContext";

    @Bean
    EngineKeys engineKeys(ConfigurableApplicationContext context) {
        return new EngineKeys(context.getEnvironment(), context.getClassLoader());
    }

    @Bean(destroyMethod = "")
    EngineRuntime engineRuntime(Engine engine) {
        return new RuntimeFacade(engine);
    }

    @Bean
    Engine engineInternals(
            ConfigurableApplicationContext context,
            EngineKeys keys,
            ObjectProvider<EngineClock> clock,
            ObjectProvider<HookObserver> observer,
            ObjectProvider<ApplicationExit> exit) {
        Executor executor =
                Threading.VIRTUAL.isActive(context.getEnvironment()) ? new VirtualThreadTaskExecutor() : null;
        ApplicationExit chosenExit = exit.getIfAvailable(() -> System::exit);
        Host host = new Host(
                clock.getIfAvailable(),
                executor,
                observer.getIfAvailable(() -> HookObserver.NONE),
                (engine, failure) -> chosenExit.closeAndExit(context));
        return keys.located(() -> new Engine(keys.settings(hasWebServer(context)), host));
    }

    @Bean
    HttpChecks engineHttpChecks() {
        return new HttpChecks();
    }

    @Bean
    Adoptions engineAdoptions(ConfigurableApplicationContext context) {
        return new Adoptions(context.getBeanFactory());
    }

    @Bean
    ModuleInstaller engineModuleInstaller(
            ConfigurableApplicationContext context, Engine engine, EngineKeys keys, HttpChecks httpChecks) {
        return new ModuleInstaller(context.getBeanFactory(), engine, keys, httpChecks);
    }

    @Bean
    ContextLifecycle engineLifecycle(ConfigurableApplicationContext context, Engine engine, EngineKeys keys) {
        return new ContextLifecycle(
                context, engine, keys.properties().lifecycle().phase());
    }

    private static boolean hasWebServer(ConfigurableApplicationContext context) {
        return ClassUtils.getAllInterfacesAsSet(context).stream()
                .flatMap(type -> Stream.concat(Stream.of(type), Stream.of(type.getInterfaces())))
                .anyMatch(type -> type.getName().equals(WEB_SERVER_CONTEXT));
    }
}
