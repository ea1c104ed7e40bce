package dev.engineruntime.spring.internal.context;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.adopt.Adoptions;
import dev.engineruntime.spring.internal.checks.HttpChecks;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ExitCodeGenerator;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** The runtime and the beans that start and stop it. None injects a module, so any module may inject the runtime. */
@Configuration(proxyBeanMethods = false)
public class RuntimeConfiguration {

    private static final String WEB_SERVER_CONTEXT =
            "org.springframework.boot.web.server.context.WebServerApplicationContext";

    @Bean
    EngineKeys engineKeys(ConfigurableApplicationContext context) {
        return new EngineKeys(context.getEnvironment(), context.getClassLoader());
    }

    @Bean(destroyMethod = "")
    EngineRuntime engineRuntime(HostedEngine engine) {
        return engine.runtime();
    }

    @Bean
    HostedEngine engineInternals(
            ConfigurableApplicationContext context,
            EngineKeys keys,
            ObjectProvider<EngineClock> clock,
            ObjectProvider<HookObserver> observer,
            ObjectProvider<ApplicationExit> exit) {
        ApplicationExit chosenExit = exit.getIfAvailable(() -> System::exit);
        return keys.located(() -> HostedEngine.create(setup -> {
            keys.applyTo(setup, hasWebServer(context) || hasGrpcServer(context));
            clock.ifAvailable(setup::clock);
            observer.ifAvailable(setup::hookObserver);

            setup.onShutdown((engine, failure) -> chosenExit.closeAndExit(context));
        }));
    }

    /** For {@code SpringApplication.exit}. It has no order and comes late, so the application's own generators win. */
    @Bean(defaultCandidate = false)
    ExitCodeGenerator engineExitCode(HostedEngine engine) {
        return () -> engine.view().state() == RuntimeState.FAILED ? ApplicationExit.CODE : 0;
    }

    @Bean
    HttpChecks engineHttpChecks(ObjectProvider<SslBundles> bundles) {
        return new HttpChecks(bundles);
    }

    @Bean
    Adoptions engineAdoptions(ConfigurableApplicationContext context) {
        return new Adoptions(context.getBeanFactory());
    }

    @Bean
    ModuleInstaller engineModuleInstaller(
            ConfigurableApplicationContext context, HostedEngine engine, EngineKeys keys, HttpChecks httpChecks) {
        return new ModuleInstaller(context, engine, keys, httpChecks);
    }

    @Bean
    ContextLifecycle engineLifecycle(ConfigurableApplicationContext context, HostedEngine engine, EngineKeys keys) {
        return new ContextLifecycle(
                context, engine, keys.properties().lifecycle().phase());
    }

    private static boolean hasGrpcServer(ConfigurableApplicationContext context) {
        String server = SpringShutdownSteps.GRPC_SERVER;
        ClassLoader loader = context.getClassLoader();
        return ClassUtils.isPresent(server, loader)
                && context.getBeanNamesForType(ClassUtils.resolveClassName(server, loader), false, false).length > 0;
    }

    public static boolean hasWebServer(ApplicationContext context) {
        ClassLoader loader = context.getClass().getClassLoader();
        return ClassUtils.isPresent(WEB_SERVER_CONTEXT, loader)
                && ClassUtils.resolveClassName(WEB_SERVER_CONTEXT, loader).isInstance(context);
    }
}
