package ordinary;

import javax.management.JMException;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

@EnableAutoConfiguration
public class Main {

    public static void main(String[] arguments) throws InterruptedException, JMException {
        serve(SpringApplication.run(Main.class, arguments));
    }

    static void serve(ConfigurableApplicationContext context) throws InterruptedException, JMException {
        Inventory.of(context).forEach(fact -> System.out.println("FACT " + fact));
        System.out.println("READY " + context.getEnvironment().getProperty("local.server.port", "0"));
        // An application with no server also waits for its signal.
        Thread.currentThread().join();
    }
}
