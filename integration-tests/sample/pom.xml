<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.engineruntime</groupId>
    <artifactId>engine-runtime-integration-tests</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>engine-runtime-sample-tests</artifactId>
  <name>Engine Runtime Sample Tests</name>
  <description>Tests of the packaged sample as a running process, and of the shipped monitoring files.</description>

  <dependencies>
    <!-- As a POM, it builds the sample first and brings its libraries. The tests run its jar. -->
    <dependency>
      <groupId>dev.engineruntime</groupId>
      <artifactId>engine-runtime-sample-app</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-test</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.testcontainers</groupId>
      <artifactId>testcontainers</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
