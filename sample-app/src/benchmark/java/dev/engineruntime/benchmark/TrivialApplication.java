package dev.engineruntime.benchmark;

import dev.engineruntime.EngineModule;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** One controller, Actuator, and some empty modules if the starter is on the class path. */
@EnableAutoConfiguration
@RestController
public class TrivialApplication {

    public static void main(String[] arguments) {
        SpringApplication application = new SpringApplication(TrivialApplication.class);
        int modules = Integer.getInteger("modules", 0);
        if (modules > 0) {
            application.addInitializers(new EmptyModules(modules));
        }
        application.run(arguments);
        System.out.println("READY");
    }

    @GetMapping("/hello")
    String hello() {
        return "hello";
    }

    private record EmptyModules(int count) implements ApplicationContextInitializer<GenericApplicationContext> {

        @Override
        public void initialize(GenericApplicationContext context) {
            for (int i = 0; i < count; i++) {
                context.registerBean("m" + i, EngineModule.class, () -> module -> {});
            }
        }
    }
}
