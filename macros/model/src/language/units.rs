//! Semantic types and their units, shared by DTDL v2 and the `QuantitativeTypes` extension.
//!
//! Both only ever grew, so one table serves all: version 0 stands for DTDL v2, and 1 to 3 are the
//! extension's versions.

use super::Class::{CommandRequest, CommandResponse, Field, MapValue, Property, Telemetry};
use super::extension::{Adjunct, Rule, Shape, adjunct};
use super::member::{Kind, required};

/// The units that measure one kind of quantity.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    /// Space-separated units, by the version in [`TIERS`] that added them.
    tiers: [&'static str; 3],
}

const TIERS: [u8; 3] = [0, 1, 3];

impl Family {
    /// The family called `name`, if `version` has it.
    pub(crate) fn named(name: &str, version: u8) -> Option<&'static Self> {
        let name = if name == "EnergyRateUnit" && version > 0 { "PowerUnit" } else { name };
        Self::all(version).find(|family| family.name == name)
    }

    pub(crate) fn all(version: u8) -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().filter(move |family| family.units(version).next().is_some())
    }

    pub(crate) fn units(&self, version: u8) -> impl Iterator<Item = &'static str> + use<> {
        let known = TIERS.into_iter().zip(self.tiers).filter(move |(since, _)| *since <= version);
        known.flat_map(|(_, units)| units.split_ascii_whitespace())
    }
}

const fn family(name: &'static str, tiers: [&'static str; 3]) -> Family {
    Family { name, tiers }
}

macro_rules! quantities {
    ($($name:literal $family:literal $since:literal,)*) => {
        pub(super) static QUANTITIES: &[Adjunct] = &[$(
            adjunct($name, &[CommandRequest, CommandResponse, Field, MapValue, Property, Telemetry])
                .since($since)
                .members(&[required("unit", Kind::Unit(Some($family)))])
                .rules(&[Rule::Schema(&[Shape::Numeric])]),
        )*];
    };
}

quantities! {
    "Acceleration" "AccelerationUnit" 0,
    "Angle" "AngleUnit" 0,
    "AngularAcceleration" "AngularAccelerationUnit" 0,
    "AngularVelocity" "AngularVelocityUnit" 0,
    "ApparentEnergy" "ApparentEnergyUnit" 1,
    "ApparentPower" "ApparentPowerUnit" 1,
    "Area" "AreaUnit" 0,
    "Capacitance" "CapacitanceUnit" 0,
    "Concentration" "Unitless" 1,
    "Current" "CurrentUnit" 0,
    "DataRate" "DataRateUnit" 0,
    "DataSize" "DataSizeUnit" 0,
    "Density" "DensityUnit" 0,
    "Distance" "LengthUnit" 0,
    "DynamicViscosity" "DynamicViscosityUnit" 3,
    "Efficiency" "Unitless" 3,
    "ElectricCharge" "ChargeUnit" 0,
    "Energy" "EnergyUnit" 0,
    "EnergyRate" "PowerUnit" 1,
    "Force" "ForceUnit" 0,
    "Frequency" "FrequencyUnit" 0,
    "GasLeakageRate" "GasLeakageRateUnit" 3,
    "Humidity" "DensityUnit" 0,
    "Illuminance" "IlluminanceUnit" 0,
    "Inductance" "InductanceUnit" 0,
    "IonizingRadiationDose" "IonizingRadiationDoseUnit" 1,
    "Irradiance" "IrradianceUnit" 1,
    "KinematicViscosity" "KinematicViscosityUnit" 3,
    "Latitude" "AngleUnit" 0,
    "Length" "LengthUnit" 0,
    "Longitude" "AngleUnit" 0,
    "Luminance" "LuminanceUnit" 0,
    "Luminosity" "PowerUnit" 0,
    "LuminousFlux" "LuminousFluxUnit" 0,
    "LuminousIntensity" "LuminousIntensityUnit" 0,
    "MagneticFlux" "MagneticFluxUnit" 0,
    "MagneticInduction" "MagneticInductionUnit" 0,
    "Mass" "MassUnit" 0,
    "MassFlowRate" "MassFlowRateUnit" 0,
    "Power" "PowerUnit" 0,
    "Pressure" "PressureUnit" 0,
    "Radioactivity" "RadioactivityUnit" 1,
    "ReactiveEnergy" "ReactiveEnergyUnit" 1,
    "ReactivePower" "ReactivePowerUnit" 1,
    "ReciprocalLength" "ReciprocalLengthUnit" 3,
    "ReciprocalTime" "ReciprocalTimeUnit" 3,
    "RelativeDensity" "Unitless" 1,
    "RelativeHumidity" "Unitless" 0,
    "RelativeMeasure" "Unitless" 3,
    "Resistance" "ResistanceUnit" 0,
    "Scale" "Unitless" 3,
    "SoundPressure" "SoundPressureUnit" 0,
    "Temperature" "TemperatureUnit" 0,
    "Throttle" "Unitless" 3,
    "Thrust" "ForceUnit" 0,
    "TimeSpan" "TimeUnit" 0,
    "Torque" "TorqueUnit" 0,
    "Velocity" "VelocityUnit" 0,
    "Voltage" "VoltageUnit" 0,
    "Volume" "VolumeUnit" 0,
    "VolumeFlowRate" "VolumeFlowRateUnit" 0,
}

#[rustfmt::skip]
static FAMILIES: &[Family] = &[
    family("AccelerationUnit", [
        "centimetrePerSecondSquared gForce metrePerSecondSquared",
        "",
        "kilometrePerSecondSquared millimetrePerSecondSquared",
    ]),
    family("AngleUnit", ["degreeOfArc minuteOfArc radian secondOfArc turn", "", ""]),
    family("AngularAccelerationUnit", ["radianPerSecondSquared", "", ""]),
    family("AngularVelocityUnit", [
        "degreePerSecond radianPerSecond revolutionPerMinute revolutionPerSecond",
        "",
        "",
    ]),
    family("ApparentEnergyUnit", [
        "",
        "gigavoltAmpereHour kilovoltAmpereHour megavoltAmpereHour voltAmpereHour",
        "millivoltAmpereHour",
    ]),
    family("ApparentPowerUnit", [
        "",
        "gigavoltAmpere kilovoltAmpere megavoltAmpere millivoltAmpere voltAmpere",
        "",
    ]),
    family("AreaUnit", [
        "acre hectare squareCentimetre squareFoot squareInch squareKilometre squareMetre \
        squareMillimetre",
        "",
        "",
    ]),
    family("CapacitanceUnit", ["farad microfarad millifarad nanofarad picofarad", "", ""]),
    family("ChargeUnit", ["coulomb", "ampereHour milliampereHour", ""]),
    family("CurrentUnit", [
        "ampere microampere milliampere",
        "kiloampere",
        "nanoampere picoampere",
    ]),
    family("DataRateUnit", [
        "bitPerSecond bytePerSecond exbibitPerSecond exbibytePerSecond gibibitPerSecond \
        gibibytePerSecond kibibitPerSecond kibibytePerSecond mebibitPerSecond \
        mebibytePerSecond tebibitPerSecond tebibytePerSecond yobibitPerSecond \
        yobibytePerSecond zebibitPerSecond zebibytePerSecond",
        "",
        "",
    ]),
    family("DataSizeUnit", [
        "bit byte exbibit exbibyte gibibit gibibyte kibibit kibibyte mebibit mebibyte tebibit \
        tebibyte yobibit yobibyte zebibit zebibyte",
        "",
        "",
    ]),
    family("DensityUnit", [
        "gramPerCubicMetre kilogramPerCubicMetre",
        "microgramPerCubicMetre milligramPerCubicMetre",
        "",
    ]),
    family("DynamicViscosityUnit", [
        "",
        "",
        "centipoise millipascalSecond millipoise pascalSecond poise",
    ]),
    family("EnergyUnit", [
        "electronvolt gigajoule joule kilojoule kilowattHour megaelectronvolt megajoule",
        "britishThermalUnit gigawattHour kiloBritishThermalUnit megawattHour milliwattHour \
        terawattHour wattHour",
        "",
    ]),
    family("ForceUnit", ["newton ounce pound ton", "", ""]),
    family("FrequencyUnit", ["gigahertz hertz kilohertz megahertz", "millihertz", ""]),
    family("GasLeakageRateUnit", [
        "",
        "",
        "decapascalCubicMetrePerSecond hectopascalCubicMetrePerSecond \
        kilopascalCubicMetrePerSecond pascalCubicMetrePerSecond",
    ]),
    family("IlluminanceUnit", ["footcandle lux", "", ""]),
    family("InductanceUnit", ["henry microhenry millihenry", "", ""]),
    family("IonizingRadiationDoseUnit", [
        "",
        "gray microgray microsievert milligray millisievert sievert",
        "",
    ]),
    family("IrradianceUnit", ["", "wattPerSquareMetre", ""]),
    family("KinematicViscosityUnit", ["", "", "centistokes squareMetrePerSecond stokes"]),
    family("LengthUnit", [
        "astronomicalUnit centimetre foot inch kilometre metre micrometre mile millimetre \
        nanometre nauticalMile",
        "",
        "",
    ]),
    family("LuminanceUnit", ["candelaPerSquareMetre", "", ""]),
    family("LuminousFluxUnit", ["lumen", "", ""]),
    family("LuminousIntensityUnit", ["candela", "", ""]),
    family("MagneticFluxUnit", ["maxwell weber", "", ""]),
    family("MagneticInductionUnit", ["tesla", "gauss", ""]),
    family("MassFlowRateUnit", [
        "gramPerHour gramPerSecond kilogramPerHour kilogramPerSecond",
        "massPoundPerHour",
        "",
    ]),
    family("MassUnit", ["gram kilogram microgram milligram slug tonne", "massPound", ""]),
    family("PowerUnit", [
        "gigawatt horsepower kilowatt kilowattHourPerYear megawatt microwatt milliwatt watt",
        "britishThermalUnitPerHour gigajoulePerHour joulePerHour joulePerSecond \
        kiloBritishThermalUnitPerHour kilojoulePerHour kilojoulePerSecond megajoulePerHour \
        tonOfRefrigeration",
        "",
    ]),
    family("PressureUnit", [
        "bar inchesOfMercury inchesOfWater kilopascal millibar millimetresOfMercury pascal \
        poundPerSquareInch",
        "decapascal hectopascal",
        "",
    ]),
    family("RadioactivityUnit", ["", "becquerel gigabecquerel kilobecquerel megabecquerel", ""]),
    family("ReactiveEnergyUnit", [
        "",
        "gigavoltAmpereReactiveHour kilovoltAmpereReactiveHour megavoltAmpereReactiveHour \
        voltAmpereReactiveHour",
        "",
    ]),
    family("ReactivePowerUnit", [
        "",
        "gigavoltAmpereReactive kilovoltAmpereReactive megavoltAmpereReactive \
        millivoltAmpereReactive voltAmpereReactive",
        "",
    ]),
    family("ReciprocalLengthUnit", [
        "",
        "",
        "reciprocalCentimetre reciprocalKilometre reciprocalMetre reciprocalMicrometre \
        reciprocalMillimetre reciprocalNanometre",
    ]),
    family("ReciprocalTimeUnit", ["", "", "reciprocalMinute reciprocalSecond"]),
    family("ResistanceUnit", ["kiloohm megaohm milliohm ohm", "", ""]),
    family("SoundPressureUnit", ["bel decibel", "", ""]),
    family("TemperatureUnit", ["degreeCelsius degreeFahrenheit kelvin", "", ""]),
    family("TimeUnit", ["day hour microsecond millisecond minute nanosecond second year", "", ""]),
    family("TorqueUnit", ["newtonMetre", "", ""]),
    family("Unitless", [
        "percent unity",
        "partsPerBillion partsPerMillion partsPerQuadrillion partsPerTrillion",
        "",
    ]),
    family("VelocityUnit", [
        "centimetrePerSecond kilometrePerHour kilometrePerSecond knot metrePerHour \
        metrePerSecond milePerHour milePerSecond",
        "",
        "millimetrePerSecond",
    ]),
    family("VoltageUnit", ["kilovolt megavolt microvolt millivolt volt", "", ""]),
    family("VolumeFlowRateUnit", [
        "litrePerHour litrePerSecond millilitrePerHour millilitrePerSecond",
        "cubicFootPerMinute cubicMetrePerHour cubicMetrePerMinute cubicMetrePerSecond \
        gallonPerHour gallonPerMinute litrePerMinute millilitrePerMinute",
        "cubicCentimetrePerMinute cubicCentimetrePerSecond",
    ]),
    family("VolumeUnit", [
        "cubicCentimetre cubicFoot cubicInch cubicMetre fluidOunce gallon litre millilitre",
        "",
        "",
    ]),
];
